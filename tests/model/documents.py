"""Small documents to vary, and the faults that they give."""

import pytest

from solver.model.faults import InvalidInstance
from solver.network.instance import parse_instance


def link(tail="Port", head="Mill", **fields):
    return {"from": tail, "to": head, "build_cost": 5, "unit_cost": 2} | fields


def demand(origin="Port", destination="Mill", amount=3, **fields):
    return {"origin": origin, "destination": destination, "amount": amount} | fields


def document(**parts):
    """A valid document with these parts replaced; None removes one."""
    whole = {"links": [link()], "demands": [demand()]} | parts
    return {key: value for key, value in whole.items() if value is not None}


def faults(bad, limits=None):
    """The refusal, as {pointer: detail}."""
    with pytest.raises(InvalidInstance) as refusal:
        parse_instance(bad, limits)
    return dict(refusal.value.faults)
