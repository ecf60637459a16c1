"""The reductions. Each says whether it changed anything."""

import numpy as np

from solver.engine.presolve.draft import ALONE, Draft, Merge
from solver.engine.problem import DemandRows


def insist_on_serving(draft: Draft, build_weight: float) -> None:
    """A demand that would pay more to go unserved than any path could cost it is served in every optimum.

    That needs a path to be there for the taking, so it holds only with no budget and no capacities.
    """
    demands, unit_cost = draft.demands, draft.unit_cost[:, draft.alive]
    longest = np.where(np.isinf(unit_cost), 0, unit_cost).max(axis=2).sum(axis=1)[demands.cost_class]
    building = build_weight * (draft.build_cost.sum() + draft.project_cost.sum())
    stake = np.where(np.isinf(demands.unserved_cost), 0, demands.unserved_cost - longest) * demands.amount
    draft.demands = demands._replace(
        unserved_cost=np.where(stake > 2 * building, np.inf, demands.unserved_cost)
    )


def drop_dead_ends(draft: Draft) -> bool:
    """No route touches a node without demand that is closed, or has only one link."""
    useless = ~draft.terminals() & ((draft.degrees() == 1) | ~draft.through)
    if not useless.any():
        return False
    link, _ = draft.links_at(useless)
    draft.alive[link] = False
    return len(link) > 0


def absorb_leaves(draft: Draft) -> bool:
    """The only link of a node that must be served is built, and its demand moves to the link's other end.

    So does the demand behind a link that is free. A link whose capacity could bind stays.
    """
    leaves = draft.terminals() & (draft.degrees() == 1)
    if not leaves.any():
        return False
    link, side = draft.links_at(leaves)
    needed = draft.terminals(np.isinf(draft.demands.unserved_cost))[draft.ends[link, side]]
    certain = (needed & (draft.project[link] == ALONE)) | draft.free[link]
    certain &= np.isinf(draft.capacity[link])
    link, once = np.unique(link[certain], return_index=True)
    side = side[certain][once]
    slot_out = np.full(len(draft.through), -1)
    slot_out[draft.ends[link, side]] = 2 * link + side

    origin, destination, amount, cost_class, unserved_cost = draft.demands
    ends, unit_cost = draft.ends.ravel(), draft.unit_cost.reshape(len(draft.unit_cost), -1)
    for slot, backwards in ((slot_out[origin], 0), (slot_out[destination], 1)):
        paid = np.where(slot >= 0, np.minimum(unit_cost[cost_class, slot ^ backwards], unserved_cost), 0)
        draft.routing_cost += float(amount @ paid)
        unserved_cost = unserved_cost - paid
    origin, destination = (
        np.where(slot_out[n] >= 0, ends[slot_out[n] ^ 1], n) for n in (origin, destination)
    )
    moved = DemandRows(origin, destination, amount, cost_class, unserved_cost)
    draft.demands = moved.only((origin != destination) & (unserved_cost > 0))
    draft.spent += float(draft.build_cost[link].sum())
    draft.alive[link], draft.forced[link] = False, True
    return len(link) > 0


def join_chains(draft: Draft) -> bool:
    """The two links of a node without demand are of use only together, unless a project ties one down."""
    inner = ~draft.terminals() & (draft.degrees() == 2) & draft.through
    if len(draft.project_cost):
        link, side = draft.links_at(inner)
        apart = draft.project[link[0::2]] != draft.project[link[1::2]]
        inner[draft.ends[link, side][0::2][apart]] = False
    if not inner.any():
        return False
    # Neighbours cannot go in the same round. A scrambled order shortens a chain by a third each time.
    rank = np.arange(len(inner)) * 2654435761 % 2**32
    both = draft.ends[draft.alive & inner[draft.ends].all(axis=1)]
    inner[np.where(rank[both[:, 0]] < rank[both[:, 1]], both[:, 1], both[:, 0])] = False

    link, side = draft.links_at(inner)
    kept, kept_side, merged, merged_side = link[0::2], side[0::2], link[1::2], side[1::2]
    draft.ends[kept, kept_side] = draft.ends[merged, 1 - merged_side]
    draft.build_cost[kept] += draft.build_cost[merged]
    draft.capacity[kept] = np.minimum(draft.capacity[kept], draft.capacity[merged])
    draft.unit_cost[:, kept, kept_side] += draft.unit_cost[:, merged, 1 - merged_side]
    draft.unit_cost[:, kept, 1 - kept_side] += draft.unit_cost[:, merged, merged_side]
    draft.alive[merged] = False
    draft.merges.append(Merge(kept, merged, in_series=True))
    loop = draft.ends[kept, 0] == draft.ends[kept, 1]
    draft.alive[kept] = ~loop & np.isfinite(draft.unit_cost[0, kept]).any(axis=1)
    return True


def drop_dominated_parallels(draft: Draft) -> bool:
    """A link is not needed beside one that has no limit, and is no dearer to build, or to use either way."""
    link = np.flatnonzero(draft.alive & (draft.project == ALONE))
    tail, head = draft.ends[link].T
    pair = np.minimum(tail, head) * len(draft.through) + np.maximum(tail, head)
    if (np.diff(np.sort(pair)) > 0).all():
        return False
    order = np.lexsort((draft.build_cost[link], pair))
    parallel = np.diff(pair[order]) == 0
    cheaper, dearer = link[order[:-1][parallel]], link[order[1:][parallel]]
    same_way = (draft.ends[cheaper, 0] == draft.ends[dearer, 0])[:, None]
    rival_cost = np.where(same_way, draft.unit_cost[:, cheaper], draft.unit_cost[:, cheaper, ::-1])
    dominated = (rival_cost <= draft.unit_cost[:, dearer]).all(axis=(0, 2)) & np.isinf(
        draft.capacity[cheaper]
    )
    draft.alive[dearer[dominated]] = False
    # In a run of dominated links, the first that is left dominates them all.
    in_order = link[order]
    survivor = in_order[np.maximum.accumulate(np.arange(len(link)) * draft.alive[in_order])]
    gone = ~draft.alive[in_order]
    draft.merges.append(Merge(survivor[gone], in_order[gone], in_series=False))
    return bool(gone.any())


RULES = (drop_dead_ends, absorb_leaves, join_chains, drop_dominated_parallels)
