"""Who gains and who loses: the change in what each zone's demand pays."""

from typing import Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from solver.analysis.choices import Names
from solver.analysis.money import valuation_of
from solver.network import Network
from solver.network.dtypes import Floats, Ints

End = Literal["origin", "destination"]
# A smaller share of a zone's cost than this is rounding, in a sum or in a linear programme.
_NOISE = 1e-9


class ZoneChange(BaseModel):
    """A node's demand. Costs are routing and unserved together, for what was carried before too."""

    id: str
    name: str
    amount: float
    new_amount: float = Field(
        description="The part of it that had no route before, and so no cost to compare."
    )
    before: float
    after: float
    gain: float = Field(description="`before` − `after`, so below 0 for a zone that loses.")
    gain_per_unit: float
    yearly_gain: float | None = Field(description="In money, if the instance's units give it.")


class Winners(BaseModel):
    """The change by zone, against doing nothing or against another design."""

    by: End = Field(description="The end of each demand that it is counted at.")
    zones: list[ZoneChange] = Field(description="From the greatest gain down.")
    gaining: int
    losing: int
    unchanged: int = Field(description="With neither a gain, a loss nor a `new_amount`.")
    newly_served: int = Field(description="How many have a `new_amount`, whether or not they also gain.")


class Payments(NamedTuple):
    network: Network
    paid: Floats
    """Per demand, for its whole amount. Not finite if it cannot be carried."""


def winners_of(names: Names, after: Payments, before: Payments, by: End | None = None) -> Winners:
    network, demands = after.network, after.network.demands
    by, old = by or _telling_end(network), demands.amount * _unit_costs_before(network, before)
    is_known = np.isfinite(old)
    parts = demands.amount, demands.amount * ~is_known, np.where(is_known, old, 0), after.paid * is_known
    sums = [np.bincount(_ends(network, by), part, len(network.node_ids)).tolist() for part in parts]
    valuation, zones = valuation_of(names.units), []
    for node, (amount, new, was, cost) in enumerate(zip(*sums, strict=True)):
        if not amount:
            continue
        gain = was - cost if abs(was - cost) > _NOISE * was else 0.0
        zones.append(
            ZoneChange(
                id=network.node_ids[node],
                name=names.of_node(node),
                amount=amount,
                new_amount=new,
                before=was,
                after=cost,
                gain=gain,
                gain_per_unit=gain / (amount - new) if gain and amount > new else 0.0,
                yearly_gain=valuation.a_year(gain) if valuation else None,
            )
        )
    return Winners(
        by=by,
        zones=sorted(zones, key=lambda zone: (-zone.gain, -zone.new_amount)),
        gaining=sum(zone.gain > 0 for zone in zones),
        losing=sum(zone.gain < 0 for zone in zones),
        unchanged=sum(not (zone.gain or zone.new_amount) for zone in zones),
        newly_served=sum(zone.new_amount > 0 for zone in zones),
    )


def _unit_costs_before(network: Network, before: Payments) -> Floats:
    """For each demand, what a unit between its ends paid before, by their ids; NaN if none was carried.

    So more demand does not by itself make a zone lose.
    """
    index, old, nodes = (
        {node: k for k, node in enumerate(network.node_ids)},
        before.network.demands,
        len(network.node_ids),
    )
    node = np.array([index.get(node_id, -1) for node_id in before.network.node_ids], np.int64)
    is_kept = (node[old.origin] >= 0) & (node[old.destination] >= 0) & np.isfinite(before.paid)
    wanted = network.demands.origin.astype(np.int64) * nodes + network.demands.destination
    given = (node[old.origin] * nodes + node[old.destination])[is_kept]
    pairs, pair = np.unique(np.concatenate([wanted, given]), return_inverse=True)
    amount, paid = (
        np.bincount(pair[len(wanted) :], each[is_kept], len(pairs)) for each in (old.amount, before.paid)
    )
    unit_cost: Floats = np.divide(paid, amount, out=np.full(len(pairs), np.nan), where=amount > 0)
    return unit_cost[pair[: len(wanted)]]


def _ends(network: Network, by: End) -> Ints:
    return network.demands.origin if by == "origin" else network.demands.destination


def _telling_end(network: Network) -> End:
    """Trips are counted where they start. What a few plants send out is counted where it arrives."""
    origins, destinations = (len(np.unique(_ends(network, by))) for by in ("origin", "destination"))
    return "destination" if 2 * origins <= destinations else "origin"
