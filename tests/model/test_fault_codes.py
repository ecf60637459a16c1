"""Programs branch on a fault's code."""

import pickle
from pathlib import Path
from typing import get_args

import pytest

from solver import InvalidInstance, read_files
from solver.model.faults import FaultCode
from solver.network.instance import parse_instance

LINK = {"from": "A", "to": "B", "build_cost": 5, "unit_cost": 1}
BASE = {"links": [LINK], "demands": [{"origin": "A", "destination": "B", "amount": 2}]}


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("invalid_value", {"budget": -1}),
        ("missing_value", {"links": [{"from": "A"}]}),
        ("unknown_key", {"colour": "red"}),
        ("unknown_node", {"nodes": [{"id": "A"}]}),
        ("unknown_link", {"options": {"initial_design": ["x"]}}),
        ("duplicate_id", {"links": [LINK | {"id": "x"}] * 2}),
        ("conflict", {"uniform_demand": 1}),
        ("no_build_cost", {"links": [LINK | {"build_cost": None}]}),
        ("no_length", {"links": [LINK | {"unit_cost": None}]}),
        ("no_route", {"links": [LINK | {"status": "forbidden"}]}),
        ("budget_too_small", {"budget": 4}),
        ("capacity_too_small", {"links": [LINK | {"capacity": 1}]}),
        ("unsuitable_method", {"budget": 9, "options": {"method": "paper"}}),
        ("past_limit", {"links": [LINK | {"id": "x" * 201}]}),
    ],
)
def test_each_kind_of_fault_has_its_code_which_survives_pickling(code, changes):
    with pytest.raises(InvalidInstance) as refusal:
        parse_instance(BASE | changes)
    assert {fault.code for fault in pickle.loads(pickle.dumps(refusal.value)).faults} == {code}


@pytest.mark.parametrize(
    ("code", "links"),
    [
        ("invalid_file", "from,to,build_cost,unit_cost\nA,B,dear,1\n"),
        ("no_route", "from,to,build_cost,unit_cost\nA,C,1,1\nB,D,1,1\n"),
        ("duplicate_id", "id,from,to,build_cost,unit_cost\nx,A,B,1,1\nx,A,B,2,1\n"),
    ],
)
def test_a_fault_keeps_its_code_when_it_is_placed_in_a_file(tmp_path, code, links):
    (tmp_path / "links.csv").write_text(links)
    (tmp_path / "demand.csv").write_text("origin,destination,amount\nA,B,1\n")
    with pytest.raises(InvalidInstance) as refusal:
        read_files(tmp_path)
    assert [fault.code for fault in refusal.value.faults] == [code]


def test_the_manual_lists_every_code():
    manual = (Path(__file__).parents[2] / "docs/instance.md").read_text()
    assert [code for code in get_args(FaultCode) if f"`{code}`" not in manual] == []
