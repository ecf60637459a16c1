"""A result in a few lines."""

from solver.analysis.words import (
    FULL,
    percent,
    share_of,
    utilisation,
)
from solver.formats.report import listed
from solver.formats.writers.design import DesignView
from solver.formats.writers.headline import returns, share_proven, total_cost
from solver.model.result import DesignLink
from solver.network.instance import Instance


def summary_lines(design: DesignView) -> dict[str, str]:
    """By label. A line appears only if the instance uses what it is about."""
    instance, result, measures, sunk = design.instance, design.result, design.measures, design.sunk_cost
    built, required = result.built, _required_count(instance)
    links = f"{len(built):,} built" + f" ({required:,} required)" * bool(required)
    proof = "; ".join(filter(None, [f"gap {percent(result.gap)}", share_proven(design)]))
    lines = {
        "Cost": total_cost(design),
        "Lower bound": f"{measures.total_cost.of(result.lower_bound + sunk)} ({proof})",
        "Links": f"{links}, {len(result.links) - len(built):,} existing",
    }
    if projects := _projects(instance):
        chosen = list(dict.fromkeys(link.project for link in built if link.project))
        lines["Projects"] = f"{len(chosen):,} of {len(projects):,} built" + f": {listed(chosen)}" * bool(
            chosen
        )
    if instance.budget is not None:
        lines["Budget"] = (
            f"{measures.build_cost.of(result.build_cost)} of {measures.build_cost.of(instance.budget)} spent"
        )
    elif design.accounts:
        lines["Capital cost"] = measures.build_cost.of(result.build_cost)
    if capacity := _fullness(result.links):
        lines["Capacity"] = capacity
    if result.unserved_amount:
        lines["Unserved"] = f"{measures.amount.of(result.unserved_amount)} of the demand"
    if (baseline := result.baseline_cost) is not None:
        lines["Baseline"] = f"{measures.total_cost.of(baseline + sunk)} with only existing and required links"
    if design.accounts or instance.units.unit_cost:
        lines |= {key.label: f"{key.value} ({key.note})" for key in returns(design)}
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
