import json
import re
from pathlib import Path

from market.gates import Timetable
from market.rules import RULES

DOCS = Path(__file__).parents[2] / "docs"


def test_the_page_of_rules_lists_each_rule_once_with_its_level():
    listed = re.findall(r"^\| `([a-z0-9-]+)` \| (error|warning) \| \S", (DOCS / "rules.md").read_text("utf-8"), re.M)

    assert sorted(listed) == sorted((rule.code, rule.level) for rule in RULES.values())


def test_the_page_of_assumptions_shows_the_whole_default_timetable():
    (shown,) = re.findall(r"```json\n(.*?)```", (DOCS / "assumptions.md").read_text("utf-8"), re.S)

    assert list(json.loads(shown)) == list(Timetable.model_fields)
    assert Timetable.model_validate_json(shown) == Timetable()
