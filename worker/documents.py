"""Instances as the store keeps them: compact JSON, gzipped, and for a sweep, once for all its points."""

import json
from typing import Any, cast

from solver.analysis.sweep import point_document
from solver.analysis.variables import Vary
from solver.model.fields import LONGEST_NAME
from solver.model.limits import NO_LIMITS
from solver.network.flows.memory import read_splits
from solver.network.instance import Instance, parse_instance
from worker.store.packing import compact_json, unpack
from worker.store.record import StoredInstance


def instance_text(stored: StoredInstance) -> bytes:
    return unpack(stored.packed) if stored.point is None else compact_json(_document(stored))


def open_instance(stored: StoredInstance) -> Instance:
    """Raises `InvalidInstance` only for a sweep's point whose budget is plainly too small."""
    read_splits(unpack(stored.flows))
    # It met the limits when it was admitted, and must still open if they have since been lowered.
    return parse_instance(_document(stored), NO_LIMITS)


def named(instance: Instance, name: str | None) -> Instance:
    """Under its job's name, which may have been changed, or made longer by a sweep."""
    return (
        instance
        if name == instance.name
        else instance.model_copy(update={"name": name and name[:LONGEST_NAME]})
    )


def _document(stored: StoredInstance) -> Any:
    document = json.loads(unpack(stored.packed))
    if stored.point is None:
        return document
    vary, value = stored.point
    return point_document(document, cast(Vary, vary), value)
