"""Demand that has no route, even with every link built."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.formats.maps.gaps import gaps_in_words
from solver.formats.report import FileFault, Report, counted, listed, rounded, rounded_up
from solver.formats.tables.assembly import Assembly
from solver.formats.tables.places import Places
from solver.model.document import Document
from solver.model.faults import quoted
from solver.network import Network, build_network
from solver.network.dtypes import Ints
from solver.network.reach import stranded_demands

DEMAND_FORMS = ("demands", "demand_matrix", "uniform_demand")


@dataclass(frozen=True)
class Stranded:
    network: Network
    pairs: set[tuple[str, str]]
    amount: float
    cut_off: list[str]
    """The places to blame, those with the most demand first."""

    @property
    def size(self) -> str:
        return f"{counted(len(self.pairs), 'pair')} of places, with a demand of {self.amount:,.10g} in all"


def find_stranded(document: dict[str, Any]) -> Stranded:
    """For a document whose only faults are routes. Demand that may go unserved does not count."""
    costs = document.get("costs", {})
    # Demand that may go unserved needs no route, so such a network can be built.
    lenient = document | {"costs": {**costs, "unserved_cost": 1e30}, "connect_all": False, "budget": None}
    network = build_network(Document.model_validate(lenient))
    demands = network.demands
    optional = demands.unserved_cost < 1e30
    strict = replace(demands, unserved_cost=np.where(optional, demands.unserved_cost, np.inf))
    rows = stranded_demands(replace(network, demands=strict), network.links.usable)
    if costs.get("unserved_cost") is not None:
        rows = rows[:0]
    ids = network.node_ids
    pairs = {(ids[a], ids[b]) for a, b in zip(demands.origin[rows], demands.destination[rows], strict=True)}
    return Stranded(
        network, pairs, float(demands.amount[rows].sum()), [ids[k] for k in _blamed(network, rows)]
    )


def _blamed(network: Network, rows: Ints) -> list[int]:
    """Of each pair, the end in the smaller piece of the network, or else with more of its pairs cut."""
    links, demands, count = network.links, network.demands, len(network.node_ids)
    ends = links.tail[links.usable], links.head[links.usable]
    piece = connected_components(coo_array((np.ones(len(ends[0])), ends), (count, count)), directed=False)[1]
    size = np.bincount(piece)[piece]
    origin, destination = demands.origin[rows], demands.destination[rows]
    leaving, arriving = (
        np.bincount(own[rows], minlength=count) / np.maximum(np.bincount(own, minlength=count), 1)
        for own in (demands.origin, demands.destination)
    )
    is_origin = np.where(
        size[origin] == size[destination],
        leaving[origin] >= arriving[destination],
        size[origin] < size[destination],
    )
    amounts: Counter[int] = Counter()
    for node, amount in zip(
        np.where(is_origin, origin, destination).tolist(), demands.amount[rows], strict=True
    ):
        amounts[node] += amount
    return [node for node, _ in amounts.most_common()]


def leave_out(stranded: Stranded, document: dict[str, Any], assembly: Assembly, report: Report) -> None:
    if document.get("demands") is None:
        demands, ids = stranded.network.demands, stranded.network.node_ids
        rows = zip(
            demands.origin.tolist(), demands.destination.tolist(), demands.amount.tolist(), strict=True
        )
        for form in DEMAND_FORMS:
            document.pop(form, None)
        document["demands"] = [{"origin": ids[a], "destination": ids[b], "amount": n} for a, b, n in rows]
    kept = [k for k, row in enumerate(document["demands"]) if not _is_stranded(row, stranded)]
    document["demands"] = [document["demands"][k] for k in kept]
    if origins := assembly.origins.get("demands"):
        assembly.origins["demands"] = [origins[k] for k in kept]
    report.warn(f"Left out {stranded.size}, that no route joins. Cut off: {listed(stranded.cut_off)}.")


def _is_stranded(row: dict[str, Any], stranded: Stranded) -> bool:
    return (
        row.get("unserved_cost") is None and (str(row["origin"]), str(row["destination"])) in stranded.pairs
    )


def refusal_of(stranded: Stranded, document: dict[str, Any], assembly: Assembly) -> FileFault:
    rows = (k for k, row in enumerate(document.get("demands") or ()) if _is_stranded(row, stranded))
    first = next(rows, None)
    pair = (
        min(stranded.pairs)
        if first is None
        else [str(document["demands"][first][end]) for end in ("origin", "destination")]
    )
    cause = f"no route leads from {quoted(pair[0])} to {quoted(pair[1])} even with every link built"
    cause += (
        f" ({stranded.size}, have none)"
        if len(stranded.pairs) > 1
        else f" (a demand of {stranded.amount:,.10g})"
    )
    if far := how_far_off(assembly.places):
        cause, setting = f"{cause}. {far}", "snap"
    elif assembly.places.gaps:
        cause, setting = f"{cause}. {gaps_in_words(assembly.places)}", "join_within"
    else:
        cause, setting = (
            f"{cause}. Cut off: {listed(stranded.cut_off)}. {_advice(document, assembly.places)}",
            "skip_unreachable",
        )
    cause += "; or leave that demand out with --skip-unreachable"
    origin = (
        assembly.origins["demands"][first] if first is not None and "demands" in assembly.origins else None
    )
    fault = origin[0].fault(cause, origin[1]) if origin else FileFault(cause)
    return replace(fault, setting=setting, code="no_route")


def how_far_off(places: Places) -> str:
    if not (sites := places.off_the_lines):
        return ""
    unit, farthest = " m" if places.frame.metres else "", max(sites.values())
    reach = " to ".join(dict.fromkeys(rounded(metres) for metres in (min(sites.values()), farthest))) + unit
    names = listed(sorted(sites, key=lambda site: -sites[site]))
    return f"Off the lines, by {reach}: {names}. To join them, give --snap {rounded_up(farthest):.10g}"


def _advice(document: dict[str, Any], places: Places) -> str:
    causes = ["Add a link"]
    if any(link.get("directed") for link in document.get("links") or ()):
        causes.append("check the rows read as one-way (--one-way none makes all two-way)")
    if places.made.get("junction"):
        causes.append("join lines that cross with --split crossings")
    if any(node.get("through") is False for node in document.get("nodes") or ()):
        causes.append("let routes pass through zones with --zones open")
    return ", or ".join(causes)
