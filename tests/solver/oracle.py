"""Costs and optima by exhaustive search, read straight from the document. Shares no code with the solver."""

import itertools
import math


def link_id(document, position):
    return str(document["links"][position].get("id", position + 1))


def demands_of(document):
    return [demand[:4] for demand in priced_demands_of(document)]


def priced_demands_of(document):
    """Each demand's origin, destination, amount, own unit costs and unserved cost."""
    shared = document.get("costs", {}).get("unserved_cost", math.inf)
    demands = [
        (
            str(d["origin"]),
            str(d["destination"]),
            d["amount"],
            d.get("unit_costs", {}),
            d.get("unserved_cost", shared),
        )
        for d in document["demands"]
        if d["amount"] > 0 and d["origin"] != d["destination"]
    ]
    if document.get("connect_all"):
        first, *others = (str(node["id"]) for node in document["nodes"])
        demands += [(first, other, 0, {}, math.inf) for other in others]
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


def build_cost(document, link_ids):
    return math.fsum(
        link["build_cost"]
        for k, link in enumerate(document["links"])
        if link_id(document, k) in link_ids and status_of(document, k) != "existing"
    )


def design_cost(document, link_ids):
    """The objective with exactly these links, whether or not the budget and the projects allow them."""
    chosen = [k for k in range(len(document["links"])) if link_id(document, k) in link_ids]
    closed, trees = closed_nodes(document), {}
    total = document.get("costs", {}).get("build_weight", 1) * build_cost(document, link_ids)
    for origin, destination, amount, own_costs, unserved_cost in priced_demands_of(document):
        key = origin, tuple(own_costs.items())
        if key not in trees:
            ways = [way for k in chosen for way in ways_of(document, k, own_costs)]
            trees[key] = _distances(origin, [way for way in ways if way[0] == origin or way[0] not in closed])
        unit_cost = min(trees[key].get(destination, math.inf), unserved_cost)
        if unit_cost == math.inf:
            return math.inf
        total += amount * unit_cost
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


def choices(document):
    """The ids of the links in every design, and a set of ids for each link or project that is open."""
    fixed, bundles = set(ids_with_status(document, "existing")), {}
    for k, link in enumerate(document["links"]):
        if status_of(document, k) != "existing":
            bundles.setdefault(str(link["project"]) if "project" in link else k, []).append(k)
    undecided = []
    for members in bundles.values():
        statuses, ids = {status_of(document, k) for k in members}, {link_id(document, k) for k in members}
        if "required" in statuses:
            fixed |= ids
        elif "forbidden" not in statuses:
            undecided.append(ids)
    return fixed, undecided


def designs(document):
    """Every set of links that the statuses and projects allow, whatever the budget."""
    fixed, undecided = choices(document)
    for size in range(len(undecided) + 1):
        for built in itertools.combinations(undecided, size):
            yield fixed.union(*built)


def within_budget(document, link_ids):
    return build_cost(document, link_ids) <= document.get("budget", math.inf) * (1 + 1e-9)


def is_allowed(document, link_ids):
    """True if these links respect the statuses, the projects and the budget."""
    fixed, undecided = choices(document)
    whole = fixed.union(*(ids for ids in undecided if not ids.isdisjoint(link_ids)))
    return whole == set(link_ids) and within_budget(document, link_ids)


def optimum(document):
    """Infinite if no design is feasible."""
    fixed, undecided = choices(document)
    reduced_cost = document.get("costs", {}).get("build_weight", 1)

    def best(built, left, found):
        """No design between `built` and all that is `left` routes better than the whole, or spends less."""
        if not within_budget(document, built):
            return found
        whole = built.union(*left)
        cost = design_cost(document, whole)
        if within_budget(document, whole):
            found = min(found, cost)
        least = cost - reduced_cost * build_cost(document, whole - built)
        if cost == math.inf or least - 1e-9 * cost > found:
            return found
        for at in range(len(left)):
            found = best(built.union(*left[:at]), left[at + 1 :], found)
        return found

    return best(fixed, undecided, math.inf)


def least_budget(document):
    by_price = sorted(designs(document), key=lambda design: build_cost(document, design))
    return next(
        build_cost(document, design) for design in by_price if design_cost(document, design) < math.inf
    )
