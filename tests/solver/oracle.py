"""Costs and optima by brute force, read straight from the document. Shares no code with the solver."""

import itertools
import math


def link_id(document, position):
    return str(document["links"][position].get("id", position + 1))


def demands_of(document):
    demands = [
        (str(d["origin"]), str(d["destination"]), d["amount"], d.get("unit_costs", {}))
        for d in document["demands"]
        if d["amount"] > 0 and d["origin"] != d["destination"]
    ]
    if document.get("connect_all"):
        first, *others = (str(node["id"]) for node in document["nodes"])
        demands += [(first, other, 0, {}) for other in others]
    return demands


def ways_of(document, position, own_costs):
    """Each direction in which a link can be used, as (tail, head, unit cost)."""
    link = document["links"][position]
    own = own_costs.get(link_id(document, position))
    tail, head = str(link["from"]), str(link["to"])
    ways = [(tail, head, link["unit_cost"] if own is None else own)]
    if not link.get("directed"):
        ways.append((head, tail, link.get("reverse_unit_cost", link["unit_cost"]) if own is None else own))
    return ways


def closed_nodes(document):
    return {str(node["id"]) for node in document["nodes"] if not node.get("through", True)}


def design_cost(document, link_ids):
    chosen = [k for k in range(len(document["links"])) if link_id(document, k) in link_ids]
    closed, trees = closed_nodes(document), {}
    total = sum(document["links"][k]["build_cost"] for k in chosen if status_of(document, k) == "candidate")
    for origin, destination, amount, own_costs in demands_of(document):
        key = origin, tuple(own_costs.items())
        if key not in trees:
            ways = [way for k in chosen for way in ways_of(document, k, own_costs)]
            trees[key] = _distances(origin, [way for way in ways if way[0] == origin or way[0] not in closed])
        if destination not in trees[key]:
            return math.inf
        total += amount * trees[key][destination]
    return total


def _distances(origin, ways):
    distance, changed = {origin: 0.0}, True
    while changed:
        changed = False
        for tail, head, cost in ways:
            if tail in distance and distance[tail] + cost < distance.get(head, math.inf):
                distance[head], changed = distance[tail] + cost, True
    return distance


def status_of(document, position):
    return document["links"][position].get("status", "candidate")


def ids_with_status(document, status):
    return [link_id(document, k) for k in range(len(document["links"])) if status_of(document, k) == status]


def optimum(document):
    existing, candidates = ids_with_status(document, "existing"), ids_with_status(document, "candidate")
    return min(
        design_cost(document, {*existing, *built})
        for size in range(len(candidates) + 1)
        for built in itertools.combinations(candidates, size)
    )
