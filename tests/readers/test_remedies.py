"""A form can show the control for whatever a message advises."""

import re
from typing import get_args

import pytest

from solver.formats.remedies import remedies_of, with_field_names
from solver.formats.settings import Kind, ReadSettings, Role, flag_of
from tests.readers.reading import DEMAND, LINKS, REPOSITORY, read, refusal, said, workbook

PLAIN = {"l.csv": LINKS, "d.csv": DEMAND}
ISLANDS = '{"links": [{"from": "P", "to": "Q", "build_cost": 1, "unit_cost": 1}], "uniform_demand": 1, %s}'
NODES = '"nodes": [{"id": "P"}, {"id": "Q"}, {"id": "R"}]'
# The files, their settings, and a value that mends them, for a setting that the refusal must offer.
CASES = {
    "a status that is none": (
        {"l.csv": "from,to,build_cost,unit_cost,status\nP,R,1,1,dreamt of\n"},
        {},
        ("column", "status="),
    ),
    "a blank build cost": (
        {"l.csv": "from,to,build_cost,length\nP,Q,1,1\nQ,R,,1\n"},
        {},
        ("build_per_length", 2),
    ),
    "a blank time": ({"l.csv": "from,to,build_cost,time,km\nP,Q,1,1,1\nQ,R,1,,1\n"}, {}, ("speed", 50)),
    "words for costs": (
        {"l.csv": "from,to,build_cost,cost,toll\nP,R,1,high,3\n"},
        {},
        ("cost_column", "toll"),
    ),
    "links that all exist": ({"l.csv": "from,to,time\nP,R,1\n"}, {}, ("existing", "l")),
    "a repeated id": (
        {"l.csv": "id,from,to,build_cost,unit_cost\na,P,Q,1,1\na,Q,R,1,1\n"},
        {},
        ("column", "link_id="),
    ),
    "a budget that is too small": ({}, {"budget": 5}, ("budget", 30)),
    "a grid as degrees": ({"n.csv": "id,lon,lat\nP,0,0\nQ,5,500\nR,9,0\n"}, {}, ("coordinates", "plane")),
    "text for a shape": (
        {"l.csv": "from,to,build_cost,unit_cost,geometry\nP,R,1,1,bendy\n"},
        {},
        ("column", "geometry="),
    ),
    "no route in JSON": (
        {"l.csv": None, "d.csv": None, "i.json": ISLANDS % NODES},
        {},
        ("skip_unreachable", True),
    ),
}


@pytest.mark.parametrize(("files", "settings", "mending"), CASES.values(), ids=CASES)
def test_a_refusal_offers_the_setting_that_mends_it(files, settings, mending):
    files = {name: text for name, text in (PLAIN | files).items() if text}
    setting, value = mending
    role = value.partition("=")[0] if setting == "column" else None
    offered = remedies_of(refusal(files, **settings).file_faults[0])
    assert (setting, role) in [remedy[:2] for remedy in offered]
    assert read(files, **settings | {setting: value}).instance.links


def test_a_users_text_is_never_taken_for_a_flag():
    (fault,) = refusal(PLAIN | {"d.csv": DEMAND + "P,--snap,1\n"}).file_faults
    assert (remedies_of(fault), with_field_names(fault.detail)) == ([], fault.detail)


def test_notes_are_skipped_quietly_and_other_sheets_with_the_settings_that_would_read_them():
    rows = {name: [line.split(",") for line in text.split()] for name, text in PLAIN.items()}
    sheets = {"Notes": [["Draft 3"], ["All figures are invented."]], "Fare zones": [["a", "q"], [1, 2]]}
    reading = read({"s.xlsx": workbook(sheets | rows)})
    assert "sheet 'Notes', which holds notes" in said(reading)
    (warning,) = map(with_field_names, reading.warnings)
    assert warning.endswith("give `table` nodes=NAME or `table` links=NAME or `table` demand=NAME.")


def test_all_advice_names_real_flags_roles_and_kinds():
    sources = [p for p in (REPOSITORY / "solver/formats").rglob("*.py") if p.parent.name != "writers"]
    named = set(
        re.findall(r"(?<![\w-])(--[a-z][a-z-]+)(?: (\w+)=)?", "".join(p.read_text() for p in sources))
    )
    assert {flag for flag, _ in named} <= set(map(flag_of, ReadSettings.model_fields))
    assert {part for flag, part in named if flag == "--column"} <= {"", *get_args(Role)}
    assert {part for flag, part in named if flag == "--table"} <= {"", *get_args(Kind)}
