"""A participant who talks to the market without the wire."""

from market.gates import Gate
from market.xml.replies import read_reply
from market.xml.transactions import write_transaction
from tests.simulator.documents import DAY, GAS, HOLDER, NOW, PARTICIPANT, TIMETABLE, USER, price_of


def payload(*documents, at=NOW, external_id="ID", participant=PARTICIPANT, user=USER):
    """The requests' external ids are ID-1, ID-2 and so on."""
    requests = [
        (document, None if document.action == "query" else f"{external_id}-{number}")
        for number, document in enumerate(documents, start=1)
    ]
    return write_transaction(documents[0].heading(at, TIMETABLE), participant, user, requests)


def error_texts(reply):
    return [message.text for message in reply.errors]


class Desk:
    def __init__(self, market):
        self.market = market

    def send(self, *documents, at=NOW, external_id="ID"):
        return read_reply(self.market.handle(payload(*documents, at=at, external_id=external_id), at, HOLDER))

    def lodge(self, *documents, at=NOW, external_id="ID"):
        reply = self.send(*documents, at=at, external_id=external_id)
        assert [answer.accepted for answer in reply.answers] == [True] * len(documents), error_texts(reply)
        return reply

    def ask(self, query, at=NOW):
        return self.send(query, at=at).held()

    def copies_of(self, document, at=NOW):
        return [record for query in document.queries(at, TIMETABLE) for record in self.ask(query, at)]

    def held(self, gate=Gate.EA, day=DAY, at=NOW, unit=GAS):
        return self.market.held(PARTICIPANT, unit, day, gate, at)

    def prices(self, day=DAY, at=NOW):
        """The first price in EA, EA2 and WD1."""
        return [price_of(self.held(gate, day, at)) for gate in Gate]
