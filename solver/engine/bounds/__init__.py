"""Lower bounds, from the Lagrangian relaxation of flow conservation.

Demand k, of amount q, has a multiplier v[k, n] at every node n. Sending it over i → j would save
max(0, v[k, j] − v[k, i] − q·c[i, j]). A group of demands uses a link in one direction only, so it
counts the larger of its two sums of savings. A link's weight is its build cost less the savings of
all groups. For any v whatever, no design costs less than

    Σ (v[k, destination] − v[k, origin]) + the weights of the links in it.
"""
