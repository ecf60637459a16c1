"""The form that an instance has memory reserved for, and how much each part may take.

Whatever grows during a run has its cap here, so the plan also gives the estimate of the peak.
"""

from enum import Enum
from typing import NamedTuple

from solver.model.document import Document
from solver.model.shape import LANES, Shape, shape_of

_MIB = 2**20
# From here on, paths are so long that the dense layout is slow however few the demands.
_MANY_NODES = 1500
_INTERPRETER_BYTES, _HIGHS_BYTES = 232 * _MIB, 24 * _MIB
# Warm starts come and go on several threads, and the allocator keeps some of what they free.
_FRAGMENTATION = 1.25
# Per group and node: the distances with everything built, and each thread's trees with their journal.
_DISTANCE_BYTES, _TREE_BYTES = 8, 20
_SHORTCUT_BYTES, _MOST_SEARCHES = 330, 12_000
# An arc of a demand's own graph, with its share of the multipliers; and what is always there for them.
_SUBGRAPH_ARC_BYTES, _LEAST_SUBGRAPH_BYTES = 44, 128 * _MIB
# What warm starts and subproblems may take outside the dense form.
SPARSE_TREE_BYTES = 48 * _MIB, 8 * _MIB
# A corridor's node and arc; and what the dual ascent, redrawing and warm starts add to corridors.
NODE_BYTES, ARC_BYTES, _CORRIDOR_OVERHEAD = 132, 20, 1.8
_BYTES_PER_BLOCK, _LEAST_CORRIDOR_BYTES, _MOST_CORRIDOR_BYTES = 180_000, 192 * _MIB, 4096 * _MIB
# A flow is a demand on a link. Past these, costing one design may take minutes.
MOST_DEMANDS_WITH_CAPACITIES, MOST_FLOWS_WITH_CAPACITIES = 10_000, 20_000_000
MOST_FLOWS_TO_CUT = 4_000_000
MOST_FLOWS_UNWATCHED = 300_000
"""Up to here, a linear programme is over before a stop would be missed."""


class Form(Enum):
    DENSE = "every demand has a multiplier at every node"
    CORRIDORS = "demands have multipliers in corridors that grow"


class Plan(NamedTuple):
    form: Form
    """For when neither capacities nor the demands' own subgraphs decide it."""
    corridor_bytes: int = 64 * _MIB
    shortcut_links: int = 0
    """How large the problem may be once its free links have shrunk to distances; 0 not to try."""
    subgraph_arcs: int = 0
    """How many the demands' own graphs may have between them; 0 not to try."""
    subgraph_share: float = 0.25
    """And what share of demands × links."""
    warm_start_bytes: int = 160 * _MIB
    subproblem_bytes: int = 24 * _MIB
    """These two are what branch and bound may hold, however long it runs."""
    designers: int = 2**31
    """How many threads may keep trees of their own."""


CAPACITATED_PLAN = Plan(Form.DENSE, warm_start_bytes=96 * _MIB)


def suits_capacities(demands: int, links: int) -> bool:
    return demands <= MOST_DEMANDS_WITH_CAPACITIES and demands * links <= MOST_FLOWS_WITH_CAPACITIES


def plan_for(document: Document) -> Plan:
    return _planned(shape_of(document, presolved=True))[0]


def estimate_memory(document: Document) -> int:
    """The peak of a run on two threads that is long enough to reach every cap."""
    presolved = document.options.method == "auto"
    shape = shape_of(document, presolved)
    working = _planned(shape)[1] if presolved else _dense_bytes(shape, shape.links)
    if shape.is_limited:
        unmerged = shape_of(document, presolved=False)
        if suits_capacities(unmerged.demands, unmerged.links):  # Otherwise it is refused, or none can bind.
            working = max(working, _capacitated_bytes(unmerged))
    rows = shape.links * (900 + 100 * shape.own_costs) + 250 * shape.demands + 800 * shape.listed_rows
    return _INTERPRETER_BYTES + rows + working


def _suits_shortcuts(shape: Shape) -> bool:
    searches = 4 * shape.paid_links * (1 + shape.own_costs)
    mostly_free = 5 * shape.paid_links <= shape.links
    return mostly_free and searches <= _MOST_SEARCHES and _table_bytes(shape) <= 512 * _MIB


def _form_of(shape: Shape) -> Form:
    multipliers = shape.blocks * LANES * shape.nodes
    if shape.nodes < _MANY_NODES and multipliers < 400_000:
        return Form.DENSE
    if _suits_shortcuts(shape):
        return Form.CORRIDORS
    if shape.links > 8 * shape.nodes:
        return Form.DENSE
    partly_built = 4 * shape.paid_links <= 3 * shape.links
    return Form.CORRIDORS if shape.nodes >= (500 if partly_built else _MANY_NODES) else Form.DENSE


def _planned(shape: Shape) -> tuple[Plan, int]:
    """With the memory that it needs. Subgraphs take the place of the form's own multipliers."""
    plan, needed = _dense_plan(shape) if _form_of(shape) is Form.DENSE else _corridor_plan(shape)
    held = _resident(SPARSE_TREE_BYTES[0]) + SPARSE_TREE_BYTES[1]
    if _suits_shortcuts(shape):
        links = max(shape.demands * shape.paid_links // 40, 2 * shape.links)
        reserved = max(
            needed - held,
            _LEAST_SUBGRAPH_BYTES,
            2 * _table_bytes(shape),
            min(_SHORTCUT_BYTES * links, _MOST_CORRIDOR_BYTES),
        )
        arcs = max(reserved // 2, _LEAST_SUBGRAPH_BYTES) // _SUBGRAPH_ARC_BYTES
        return plan._replace(shortcut_links=reserved // _SHORTCUT_BYTES, subgraph_arcs=arcs), reserved + held
    trees = shape.groups * shape.nodes * (_DISTANCE_BYTES + 2 * _TREE_BYTES)
    return plan._replace(subgraph_arcs=max(needed - held - trees, 0) // _SUBGRAPH_ARC_BYTES), needed


def _dense_plan(shape: Shape) -> tuple[Plan, int]:
    plan, multipliers = Plan(Form.DENSE), 4 * LANES * shape.blocks * shape.nodes
    starts = min(plan.warm_start_bytes, 5000 * (multipliers + 12 * shape.links))
    plan = plan._replace(warm_start_bytes=starts, subproblem_bytes=min(plan.subproblem_bytes, starts))
    held = max(_resident(starts), 3 * multipliers // 2) + plan.subproblem_bytes
    return plan, _dense_bytes(shape, min(shape.links, 30 * shape.nodes)) + held


def _corridor_plan(shape: Shape) -> tuple[Plan, int]:
    """Where shortcuts suit, corridors serve only if there are too many, and are kept narrow."""
    whole = shape.blocks * (NODE_BYTES * (shape.nodes + 1) + ARC_BYTES * 2 * shape.links)
    corridors = min(whole, max(shape.blocks * _BYTES_PER_BLOCK, _LEAST_CORRIDOR_BYTES), _MOST_CORRIDOR_BYTES)
    corridors, designers = (_LEAST_CORRIDOR_BYTES // 6, 1) if _suits_shortcuts(shape) else (corridors, 2)
    starts, subproblems = SPARSE_TREE_BYTES
    plan = Plan(
        Form.CORRIDORS, corridors, warm_start_bytes=starts, subproblem_bytes=subproblems, designers=designers
    )
    trees = shape.groups * shape.nodes * (_DISTANCE_BYTES + designers * _TREE_BYTES)
    return plan, int(corridors * _CORRIDOR_OVERHEAD) + trees + _resident(starts) + subproblems


def _resident(warm_start_bytes: int) -> int:
    return int(warm_start_bytes * _FRAGMENTATION)


def _table_bytes(shape: Shape) -> int:
    """Distances among the candidates' ends, origins and destinations, today and with everything built."""
    ends = min(2 * shape.paid_links, shape.nodes)
    return 16 * ends * (min(ends + shape.destinations, shape.nodes) + shape.groups)


def _capacitated_bytes(shape: Shape) -> int:
    """Each of two threads has two ascents and a linear programme."""
    lanes = LANES * shape.blocks
    multipliers, flows = 4 * lanes * shape.nodes, min(shape.demands * shape.links, MOST_FLOWS_TO_CUT)
    starts = min(CAPACITATED_PLAN.warm_start_bytes, 5000 * (multipliers + 20 * shape.links))
    searches = 2 * shape.groups * (30 * shape.links + 50 * shape.nodes) + 12_000 * shape.demands
    held = max(_resident(starts), 3 * multipliers) + min(CAPACITATED_PLAN.subproblem_bytes, starts)
    return 16 * multipliers + held + searches + 20 * flows + _HIGHS_BYTES


def _dense_bytes(shape: Shape, priced_links: int) -> int:
    return 8 * LANES * shape.blocks * shape.nodes + shape.groups * (70 * shape.nodes + 4 * priced_links)
