"""What a scenario changes, in words, for its instance's `provenance` and so for its report."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from solver.analysis.choices import Names
from solver.analysis.measures import Measure, measures_of
from solver.analysis.variables import Variation, variables_of
from solver.analysis.words import exact
from solver.model.document import Link
from solver.model.result import listed
from solver.network import build_network
from solver.network.instance import Instance

MOST_NAMED = 12
_STATUSES = {"required": "Forced", "forbidden": "Forbidden", "existing": "Taken as existing"}


def of_figures(parent: Instance, variation: Variation) -> Iterator[str]:
    variables = variables_of(parent)
    for variable in map(variables.__getitem__, variation.given()):
        value = getattr(variation, variable.key)
        if variable.key == "build_weight" and value is None:
            value = 1.0
        if value == variable.value or (value is None and not variable.blank):
            continue
        if variable.key.endswith("_scale"):
            yield f"{variable.label}: × {exact(value)}"
        else:
            yield f"{variable.label}: {variable.text(value)}, in place of {variable.text(variable.value)}"


def of_links(
    parent: Instance, changes: Mapping[str, Mapping[str, Any]], added: Sequence[Link]
) -> Iterator[str]:
    """`changes` has the replaced fields of each link, by its id."""
    if not (changes or added):
        return
    network, measures = build_network(parent), measures_of(parent)
    names, index = Names(parent, network), {link_id: k for k, link_id in enumerate(network.links.ids)}
    units = dict(measures) | {"reverse_unit_cost": measures.unit_cost}
    units |= dict.fromkeys(("capacity", "soft_capacity"), measures.amount)
    by_status: defaultdict[str, dict[str, None]] = defaultdict(dict)
    edits = []
    for link_id, fields in changes.items():
        link = index[link_id]
        if "status" in fields:
            project = -1 if "project" in fields else network.links.project[link]
            whole = network.links.project_ids[project] if project >= 0 else names.of_link(link)
            by_status[_STATUSES.get(fields["status"], "Made a candidate")][whole] = None
        old = parent.links[link].model_dump() if parent.links else {}
        if parts := [
            _field(key, value, old.get(key), units) for key, value in fields.items() if key != "status"
        ]:
            edits.append(f"{names.of_link(link)}: {'; '.join(parts)}")
    yield from (f"{verb}: {listed(list(subjects), MOST_NAMED)}" for verb, subjects in by_status.items())
    yield from edits[:MOST_NAMED]
    if len(edits) > MOST_NAMED:
        yield f"And changes to {len(edits) - MOST_NAMED:,} more links"
    if added:
        yield f"Added: {listed([link.id or f'{link.from_} – {link.to}' for link in added], MOST_NAMED)}"


def _field(key: str, value: Any, old: Any, units: Mapping[str, Measure]) -> str:
    def shown(each: Any) -> str:
        return (
            units[key].of(each, exact) if key in units else str(each).lower() if key == "directed" else each
        )

    label = key.replace("_", " ")
    if value is None:
        return f"{label} back to its default"
    if key in ("geometry", "metadata"):
        return f"another {label}"
    return f"{label} {shown(value)}" + (f", in place of {shown(old)}" if old is not None else "")
