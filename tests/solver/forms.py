"""Plans that make small instances take each form."""

import numpy as np

from solver.model.plan import Form, Plan

COUNTS = {"mixed": 30, "wider": 80, "city": 30, "scattered": 10}
PLANS = {
    "dense": Plan(Form.DENSE),
    "corridors": Plan(Form.CORRIDORS),
    "corridors with no memory": Plan(Form.CORRIDORS, corridor_bytes=600),
    "shortcuts": Plan(Form.SHORTCUTS),
    "too many shortcuts": Plan(Form.SHORTCUTS, shortcut_links=3),
}
RUNNING = np.zeros(1, np.int64)
