"""Small instances, and results for designs chosen by the test."""

from solver import Result, evaluate
from solver.network.instance import parse_instance


def corridor(**changes):
    """A to C directly, or by way of B. The detour is cheaper to build and dearer to use."""
    return {
        "name": "corridor",
        "nodes": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 3, "y": 4}, {"id": "C", "x": 6, "y": 0}],
        "links": [
            {"id": "ab", "from": "A", "to": "B", "status": "existing", "reverse_unit_cost": 7},
            {"id": "bc", "from": "B", "to": "C", "build_cost": 20},
            {"id": "ac", "from": "A", "to": "C"},
        ],
        "costs": {"build_per_length": 10},
        "demands": [
            {"origin": "A", "destination": "C", "amount": 3},
            {"origin": "C", "destination": "A", "amount": 1},
        ],
    } | changes


def valley(**changes):
    """The budget buys the required quay, and either the bypass with its spur or the track to the farm."""
    places = {"Port": (0, 0), "Mill": (4, 3), "Town": (8, 0), "Farm": (4, -4), "Dock": (-2, 2)}

    def link(name, tail, head, build_cost, unit_cost, **more):
        return {"id": name, "from": tail, "to": head, "build_cost": build_cost, "unit_cost": unit_cost} | more

    return {
        "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()],
        "links": [
            link("road", "Port", "Mill", 0, 5, status="existing"),
            link("lane", "Mill", "Town", 0, 5, status="existing"),
            link("quay", "Port", "Dock", 8, 1, status="required"),
            link("east", "Port", "Town", 24, 3, project="bypass"),
            link("spur", "Mill", "Dock", 6, 9, project="bypass"),
            link("track", "Port", "Farm", 20, 5),
        ],
        "demands": [
            {"origin": "Port", "destination": "Town", "amount": 10},
            {"origin": "Port", "destination": "Farm", "amount": 2, "unserved_cost": 20},
        ],
        "costs": {"build_weight": 0.5},
        "budget": 40,
    } | changes


RAIL_UNITS = {
    **{"currency": "£", "build_cost_scale": 1e6, "unit_cost": "min", "length": "km", "amount": "trips"},
    **{
        "period": "day",
        "periods_per_year": 300,
        "routing_value": 0.2,
        "lifetime": 30,
        "discount_rate": 0.035,
    },
}


def railway(**changes):
    """The chord saves 20,000 minutes a day and pays; the tunnel saves 10,000 and very nearly does.

    A minute a day is worth £60 a year, or £1,103.52 over the life.
    """

    def line(name, tail, head, minutes, **more):
        return {"id": name, "from": tail, "to": head, "unit_cost": minutes, "length": minutes} | more

    places = {"Ash": (0, 0), "Birch": (20, 15), "Cedar": (40, 0), "Dale": (20, 40)}
    return {
        "name": "railway",
        "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()],
        "links": [
            line("west", "Ash", "Birch", 30, status="existing"),
            line("east", "Birch", "Cedar", 30, status="existing"),
            line("branch", "Birch", "Dale", 40, status="existing"),
            line("chord", "Ash", "Cedar", 40, build_cost=10),
            line("tunnel", "Cedar", "Dale", 50, build_cost=12),
        ],
        "demands": [
            {"origin": "Ash", "destination": "Cedar", "amount": 1000},
            {"origin": "Dale", "destination": "Cedar", "amount": 500},
        ],
        "units": RAIL_UNITS,
    } | changes


def priced(document, link_ids):
    """The instance, and this design as its result."""
    instance = parse_instance(document)
    design = evaluate(instance, link_ids).model_dump()
    cost = design.pop("cost")
    bounds = {"lower_bound": cost, "upper_bound": cost, "gap": 0.0, "optimal": True}
    return instance, Result(stop_reason="gap", iterations=1, seconds=0.0, warnings=[], **bounds, **design)


def one_link(start, end, **link):
    """Two nodes, each given as its coordinates and any other fields."""
    nodes = [{"id": "P"} | start, {"id": "Q"} | end]
    link = {"from": nodes[0]["id"], "to": nodes[1]["id"], "build_cost": 1, "unit_cost": 1} | link
    return priced({"nodes": nodes, "links": [link], "uniform_demand": 1}, [link.get("id", "1")])


def grid(side):
    """No coordinates, and equal costs everywhere, so that most routes tie."""
    steps = [
        ((r, c), (r + dr, c + dc)) for r in range(side) for c in range(side) for dr, dc in ((0, 1), (1, 0))
    ]
    links = [
        {"from": f"{a[0]}.{a[1]}", "to": f"{b[0]}.{b[1]}", "build_cost": 1, "unit_cost": 1}
        for a, b in steps
        if max(b) < side
    ]
    return priced({"links": links, "uniform_demand": 1}, range(1, len(links) + 1))


def pipes(**changes):
    """The old main and the small pipe together carry 10 of the 12 that are wanted."""

    def pipe(name, build_cost, unit_cost, capacity, **more):
        ends = {"id": name, "from": "Well", "to": "Town"}
        return ends | {"build_cost": build_cost, "unit_cost": unit_cost, "capacity": capacity} | more

    return {
        "nodes": [{"id": "Well", "x": 0, "y": 0}, {"id": "Town", "x": 5, "y": 2}],
        "links": [
            pipe("main", 0, 3, 5, status="existing"),
            pipe("small", 10, 0.8, 5),
            pipe("large", 90, 1, 20),
        ],
        "demands": [{"origin": "Well", "destination": "Town", "amount": 12, "unserved_cost": 10}],
    } | changes
