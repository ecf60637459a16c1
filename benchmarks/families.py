"""Drawn instances of many shapes. Each family takes a random generator and a size, for which 1 is tiny."""

import itertools
import math
from collections.abc import Callable, Iterable
from random import Random
from typing import Any

from solver.model.generator import paper_instance

Drawn = dict[str, Any]
Place = tuple[float, float]


def _link(tail: object, head: object, build_cost: float, unit_cost: float = 0, **more: object) -> Drawn:
    return {"from": tail, "to": head, "build_cost": build_cost, "unit_cost": unit_cost, **more}


def _arc(tail: object, head: object, build_cost: float, unit_cost: float = 0, **more: object) -> Drawn:
    return _link(tail, head, build_cost, unit_cost, directed=True, **more)


def _trips(pairs: Iterable[Iterable[object]], amount: Callable[[], float] = lambda: 1) -> list[Drawn]:
    return [{"origin": a, "destination": b, "amount": amount()} for a, b in pairs]


def _pairs(random: Random, nodes: int, count: int) -> list[Drawn]:
    return _trips((random.sample(range(nodes), 2) for _ in range(count)), lambda: random.uniform(1, 10))


def _from_one(random: Random, nodes: int, count: int) -> list[Drawn]:
    root, *others = random.sample(range(nodes), count + 1)
    return _trips((root, other) for other in others)


def _places(random: Random, count: int) -> list[Place]:
    return [(random.uniform(0, 100), random.uniform(0, 100)) for _ in range(count)]


def _grid(side: int) -> list[tuple[int, int]]:
    across = [(node, node + 1) for node in range(side**2) if (node + 1) % side]
    return across + [(node, node + side) for node in range(side**2 - side)]


def _ring_and_chords(random: Random, nodes: int, chords: int) -> list[list[int]]:
    ring = [[node, (node + 1) % nodes] for node in range(nodes)]
    return ring + [random.sample(range(nodes), 2) for _ in range(chords)]


def complete(random: Random, size: int) -> Drawn:
    return paper_instance(7 + 3 * size, random.randrange(10**6))


def leased_lines(random: Random, size: int) -> Drawn:
    """A few pairs, and any two places can be joined at a price that dwarfs the routing."""
    nodes = [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate(_places(random, 8 + 6 * size))]
    return {
        "nodes": nodes,
        "costs": {"build_per_length": 30},
        "demands": _pairs(random, len(nodes), 6 * size + 2),
    }


def unrelated_costs(random: Random, size: int) -> Drawn:
    """One-way links, whose costs span five orders of magnitude and say nothing of each other."""
    ends = _ring_and_chords(random, nodes := 15 * size, 5 * nodes)
    links = [_arc(a, b, 10 ** random.uniform(0, 5), 10 ** random.uniform(-1, 2)) for a, b in ends]
    return {"links": links, "demands": _pairs(random, nodes, 25 * size)}


def capacities(random: Random, size: int) -> Drawn:
    ends, demands = (
        _ring_and_chords(random, nodes := 5 + 3 * size, 3 * nodes),
        _pairs(random, nodes, 10 * size),
    )
    links = [
        _arc(a, b, random.uniform(100, 400), random.uniform(1, 9), capacity=random.uniform(8, 30))
        for a, b in ends
    ]
    return {"links": links + [_arc(a, b, 2000, 9) for a, b in ends[:nodes]], "demands": demands}


def _grid_of(random: Random, side: int, build_cost: float, unit_cost: float) -> list[Drawn]:
    lengths = ((a, b, random.uniform(5, 20)) for a, b in _grid(side))
    return [_link(a, b, build_cost * length, unit_cost * length) for a, b, length in lengths]


def grid_tree(random: Random, size: int) -> Drawn:
    return {
        "links": _grid_of(random, side := 4 + 4 * size, 1, 0),
        "demands": _from_one(random, side**2, 7 * size),
    }


def uneven_tree(random: Random, size: int) -> Drawn:
    side = 4 + 4 * size
    links = [_link(a, b, 10 ** random.uniform(1, 6)) for a, b in _grid(side)]
    return {"links": links, "demands": _from_one(random, side**2, 7 * size)}


def incidence_tree(random: Random, size: int) -> Drawn:
    """A link costs more for each terminal that it touches, which defeats reductions and greedy designs."""
    demands = _from_one(random, nodes := 40 * size, 4 + 2 * size)
    terminals = {demand[end] for demand in demands for end in ("origin", "destination")}
    ends = _ring_and_chords(random, nodes, 4 * nodes)
    links = [_link(a, b, 100 * (1 + len({a, b} & terminals)) + random.gauss(0, 5)) for a, b in ends]
    return {"links": links, "demands": demands}


def hypercube_tree(random: Random, size: int) -> Drawn:
    corners = range(2 ** (bits := 3 + size))
    links = [
        _link(a, a | 1 << k, random.uniform(100, 110)) for a in corners for k in range(bits) if ~a >> k & 1
    ]
    return {"links": links, "demands": _trips((0, a) for a in corners[1:] if a.bit_count() % 2 == 0)}


def forest(random: Random, size: int) -> Drawn:
    return {
        "links": _grid_of(random, side := 4 + 2 * size, 1, 0),
        "demands": _pairs(random, side**2, 2 + 2 * size),
    }


def pairs(random: Random, size: int) -> Drawn:
    return {
        "links": _grid_of(random, side := 4 + 3 * size, 20, 1),
        "demands": _pairs(random, side**2, 6 * size),
    }


def trench(random: Random, size: int) -> Drawn:
    """Customers of one plant, who may be left out."""
    links = _grid_of(random, side := 4 + 4 * size, 30, 1)
    return {"links": links, "demands": _from_one(random, side**2, 15 * size), "costs": {"unserved_cost": 600}}


def lanes(random: Random, size: int) -> Drawn:
    candidates = _grid_of(random, side := 3 + 2 * size, 30, 1)
    streets = [lane | {"unit_cost": 2 * lane["unit_cost"], "status": "existing"} for lane in candidates]
    return {"links": candidates + streets, "demands": _pairs(random, side**2, 50 * size)}


def budgeted_lanes(random: Random, size: int) -> Drawn:
    drawn = lanes(random, size)
    return drawn | {
        "budget": sum(link["build_cost"] for link in drawn["links"]) / 12,
        "costs": {"build_weight": 0},
    }


def projects(random: Random, size: int) -> Drawn:
    side = 5 + 3 * size
    streets = [street | {"status": "existing"} for street in _grid_of(random, side, 0, 1)]
    ends = (random.sample(range(side**2), 2) for _ in range(12 * size))
    express = [_link(a, b, random.uniform(100, 600), random.uniform(5, 30)) for a, b in ends]
    return {"links": streets + express, "demands": _pairs(random, side**2, 80 * size)}


def _sites(opening: list[float], serving: dict[tuple[int, int], float]) -> Drawn:
    links = [_arc("source", f"site {site}", cost) for site, cost in enumerate(opening)]
    links += [_arc(f"site {site}", customer, 0, cost) for (site, customer), cost in serving.items()]
    return {"links": links, "demands": _trips(("source", k) for k in sorted({k for _, k in serving}))}


def _distances(sites: list[Place], customers: list[Place]) -> dict[tuple[int, int], float]:
    return {
        (i, k): math.dist(a, b)
        for (i, a), (k, b) in itertools.product(enumerate(sites), enumerate(customers))
    }


def depots(random: Random, size: int) -> Drawn:
    sites, customers = _places(random, 12 * size), _places(random, 40 * size)
    return _sites([random.uniform(100, 300) for _ in sites], _distances(sites, customers))


def alike_sites(random: Random, size: int) -> Drawn:
    """Every site is about as good as every other, so the relaxation is very fractional."""
    count = range(20 * size)
    return _sites(
        [random.uniform(100, 200) for _ in count],
        {(i, k): random.uniform(10, 30) for i in count for k in count},
    )


def medians(random: Random, size: int) -> Drawn:
    places = _places(random, 25 * size)
    return _sites([1] * len(places), _distances(places, places)) | {
        "budget": 3 + size,
        "costs": {"build_weight": 0},
    }


def coverage(random: Random, size: int) -> Drawn:
    sites, customers = _places(random, 25 * size), _places(random, 100 * size)
    near = {pair: 0.0 for pair, distance in _distances(sites, customers).items() if distance < 25}
    drawn = _sites([random.uniform(8, 12) for _ in sites], near)
    return drawn | {"budget": 45, "costs": {"build_weight": 0, "unserved_cost": 1}}


def two_echelons(random: Random, size: int) -> Drawn:
    plants, sites, customers = (_places(random, count) for count in (1 + size, 8 * size, 20 * size))
    links = [_arc(f"in {k}", f"out {k}", random.uniform(300, 600)) for k in range(len(sites))]
    links += [_arc(f"plant {a}", f"in {b}", 80, far / 3) for (a, b), far in _distances(plants, sites).items()]
    links += [_arc(f"out {a}", b, 0, far) for (a, b), far in _distances(sites, customers).items()]
    return {"links": links, "demands": _trips((f"plant {a}", b) for a, b in _distances(plants, customers))}


def hubs(random: Random, size: int) -> Drawn:
    far = _distances(places := _places(random, 4 + 2 * size), places)
    links = [_arc(f"{a}{k}", f"{a}'{k}", 300, project=f"hub {k}") for a in "ab" for k in range(len(places))]
    for tail, head, discount in (("o", "a", 1), ("a'", "b", 0.4), ("b'", "d", 1)):
        links += [_arc(f"{tail}{a}", f"{head}{b}", 0, discount * cost) for (a, b), cost in far.items()]
    return {"links": links, "demands": _trips((f"o{a}", f"d{b}") for a, b in far if a != b)}


FAMILIES: dict[str, Callable[[Random, int], Drawn]] = {
    family.__name__: family
    for family in (
        *(complete, leased_lines, unrelated_costs, capacities),
        *(grid_tree, uneven_tree, incidence_tree, hypercube_tree, forest, pairs, trench),
        *(lanes, budgeted_lanes, projects),
        *(depots, alike_sites, medians, coverage, two_echelons, hubs),
    )
}
