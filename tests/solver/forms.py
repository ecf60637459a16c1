"""Plans that make small instances take each form."""

import numpy as np

from solver.model.plan import Form, Plan

COUNTS = {"mixed": 30, "wider": 80, "city": 30, "scattered": 10, "one-way": 30, "sites": 25}
SUBGRAPHS = {"subgraph_arcs": 10_000, "subgraph_share": 2}
PLANS = {
    "dense": Plan(Form.DENSE),
    "corridors": Plan(Form.CORRIDORS),
    "corridors with no memory": Plan(Form.CORRIDORS, corridor_bytes=600),
    "subgraphs": Plan(Form.DENSE, **SUBGRAPHS),
    "shortcuts": Plan(Form.CORRIDORS, shortcut_links=10_000, **SUBGRAPHS),
    "shortcuts in corridors": Plan(Form.CORRIDORS, shortcut_links=10_000, subgraph_arcs=1),
    "too many shortcuts": Plan(Form.CORRIDORS, shortcut_links=3),
}
# Each kind of instance, with the plans that differ on it.
CASES = [
    *((kind, form) for kind in ("mixed", "wider", "scattered") for form in ("dense", "corridors")),
    *(("wider", form) for form in ("corridors with no memory", "shortcuts")),
    *(("city", form) for form in PLANS if form != "subgraphs"),
    *((kind, form) for kind in ("one-way", "sites") for form in ("dense", "subgraphs", "shortcuts")),
]
RUNNING = np.zeros(1, np.int64)
