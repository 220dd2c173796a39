from datetime import date
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api import PARTICIPANT, participant_for
from approvals.snapshot import Snapshot
from market.gates import Gate
from market.values import BadValue, quoted, read_date
from offers.queries.board import alarm_for
from offers.queries.in_force import Origin, offer_in_force, set_in_force
from registration.models import Unit
from registration.queries import units

_GATES = [gate.value for gate in Gate]


class InForceQuestion(serializers.Serializer[Any]):
    trading_date = serializers.DateField()
    gate_window = serializers.ChoiceField(_GATES, required=False, help_text="Every gate, if left out.")
    unit = serializers.CharField(required=False, help_text="Every unit that makes offers, if left out.")

    def validate_trading_date(self, day: date) -> date:
        try:
            return read_date(day)
        except BadValue as problem:
            raise serializers.ValidationError(str(problem)) from None


class SourcedSerializer(serializers.Serializer[Any]):
    origin = serializers.ChoiceField(Origin.values, source="source.origin")
    accepted_in = serializers.CharField(source="source.gate", allow_null=True, help_text="A gate.")
    change = serializers.IntegerField(source="source.change.pk", allow_null=True)


class OfferInForceSerializer(SourcedSerializer):
    document = serializers.DictField(source="document.as_json", allow_null=True)


class SetInForceSerializer(SourcedSerializer):
    set_number = serializers.IntegerField(source="number")
    approved_change = serializers.IntegerField(source="version.pk", allow_null=True, help_text="The set's version.")


class InForceSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField()
    trading_date = serializers.DateField()
    gate_window = serializers.ChoiceField(_GATES)
    alarm = serializers.CharField(allow_null=True)
    offer = OfferInForceSerializer()
    vtod = SetInForceSerializer(allow_null=True)


class InForceList(APIView):
    @extend_schema(parameters=[PARTICIPANT, InForceQuestion], responses=InForceSerializer(many=True))
    def get(self, request: Request) -> Response:
        """What the market will use for each unit and gate of a Trading Day if nobody acts, and where it comes from."""
        question = InForceQuestion(data=request.query_params)
        question.is_valid(raise_exception=True)
        day, gate, name = (question.validated_data.get(key) for key in ("trading_date", "gate_window", "unit"))
        snapshot = Snapshot(participant_for(request), timezone.now())
        asked = [unit for unit in units(snapshot).values() if unit.makes_offers and name in (None, unit.name)]
        if name and not asked:
            raise NotFound(f"{snapshot.participant} has no unit called {quoted(name)} that makes offers.")
        rows = [_row(snapshot, unit, day, each) for unit in asked for each in Gate if gate in (None, each)]
        return Response(InForceSerializer(rows, many=True).data)


def _row(snapshot: Snapshot, unit: Unit, day: date, gate: Gate) -> dict[str, Any]:
    offer = offer_in_force(snapshot, unit, day, gate)
    return {
        "unit": unit.name,
        "trading_date": day,
        "gate_window": gate,
        "alarm": alarm_for(snapshot, unit, offer) or None,
        "offer": offer,
        "vtod": set_in_force(snapshot, unit, day, gate) if unit.has_defaults else None,
    }
