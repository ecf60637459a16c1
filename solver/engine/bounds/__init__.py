"""Lower bounds, from the Lagrangian relaxation of flow conservation, and of the budget.

Demand k, of amount q, has a multiplier v[k, n] at every node n. Sending it over i → j would save
max(0, v[k, j] − v[k, i] − q·c[i, j]). A group of demands uses a link in one direction only, so it
counts the larger of its two sums of savings. A choice's reduced cost is its build cost times the budget
multiplier, less the savings of all groups on its links. That multiplier is counted with the build weight,
and so is never below it. For any v whatever, no design within the budget costs less than

    Σ min(v[k, destination] − v[k, origin], q·unserved cost) + the reduced costs of its choices
    − (budget multiplier − build weight) × budget.

Each folder is one way to lay the multipliers out. Everything else here serves them all.
"""
