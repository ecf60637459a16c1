"""A result in a few lines."""

from solver.analysis.words import (
    FULL,
    figure,
    percent,
    share_of,
    total_cost,
    utilisation,
)
from solver.formats.report import listed
from solver.model.result import DesignLink, Result
from solver.network.instance import Instance


def summary_lines(instance: Instance, result: Result, sunk: float = 0.0) -> dict[str, str]:
    """By label. A line appears only if the instance uses what it is about."""
    built, required = result.built, _required_count(instance)
    links = f"{len(built):,} built" + f" ({required:,} required)" * bool(required)
    lines = {
        "Cost": total_cost(result, sunk),
        "Lower bound": f"{figure(result.lower_bound + sunk)} (gap {percent(result.gap)})",
        "Links": f"{links}, {len(result.links) - len(built):,} existing",
    }
    if projects := _projects(instance):
        chosen = list(dict.fromkeys(link.project for link in built if link.project))
        lines["Projects"] = f"{len(chosen):,} of {len(projects):,} built" + f": {listed(chosen)}" * bool(
            chosen
        )
    if instance.budget is not None:
        lines["Budget"] = f"{figure(result.build_cost)} of {figure(instance.budget)} spent"
    if capacity := _fullness(result.links):
        lines["Capacity"] = capacity
    if result.unserved_amount:
        lines["Unserved"] = f"{figure(result.unserved_amount)} of the demand"
    if (baseline := result.baseline_cost) is not None:
        lines["Baseline"] = f"{figure(baseline + sunk)} with only existing and required links"
    return lines


def _fullness(links: list[DesignLink]) -> str | None:
    shares = {k.id: utilisation(k.flow, k.reverse_flow, k.capacity) for k in links}
    limited = {link_id: share for link_id, share in shares.items() if share is not None}
    if full := [link_id for link_id, share in limited.items() if share >= FULL]:
        return f"{len(full):,} of {len(limited):,} full: {listed(full)}"
    fullest = max(limited, key=limited.__getitem__, default=None)
    return fullest and f"none is full; the fullest, {listed([fullest])}, is at {share_of(limited[fullest])}"


def _projects(instance: Instance) -> set[str]:
    return {link.project for link in instance.links or () if link.project and link.status != "existing"}


def _required_count(instance: Instance) -> int:
    links = [link for link in instance.links or () if link.status != "existing"]
    forced = {link.project for link in links if link.status == "required"} - {None}
    return sum(link.status == "required" or link.project in forced for link in links)
