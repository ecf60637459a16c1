"""Each kind of awkward instance, over HTTP. The optima are small enough to work out in the comments."""

import pytest

from tests.service.checks import assert_problem


def link(tail, head, build, unit, **rest):
    return {"from": tail, "to": head, "build_cost": build, "unit_cost": unit} | rest


def demand(origin, destination, amount, **rest):
    return {"origin": origin, "destination": destination, "amount": amount} | rest


def network(links, *demands, **rest):
    return {"links": links, "demands": list(demands)} | rest


def nodes(*ids):
    return [{"id": name} for name in ids]


HUGE_ID = 2**64 + 1
# P to R costs 8 + 2 a unit by way of Q, and 11 + 1 a unit directly.
TRIANGLE = [link("P", "Q", 4, 1), link("Q", "R", 4, 1), link("P", "R", 11, 1)]
TWINS = [link("P", "Q", 3, 4), link("P", "Q", 12, 2)]
PAIRS = [link("P", "Q", 2, 1), link("R", "S", 3, 1)]
LOCAL = demand("P", "Q", 1), demand("R", "S", 1)

SOLVED = {
    "huge ids as numbers or text": (network([link(HUGE_ID, 5, 6, 2)], demand(str(HUGE_ID), "5", 3)), 6 + 6),
    "ids that look alike": (
        network([link("007", 7, 1, 1), link(7, "null", 2, 1)], demand("007", "null", 4)),
        3 + 8,
    ),
    "parallel links, little demand": (network(TWINS, demand("P", "Q", 2)), 3 + 8),
    "parallel links, much demand": (network(TWINS, demand("P", "Q", 9)), 12 + 18),
    "a free cycle": (
        network(
            [*(link(a, b, 0, 0) for a, b in ("PQ", "QR", "RP")), link("R", "S", 9, 2)], demand("Q", "S", 3)
        ),
        9 + 6,
    ),
    "all free": (network([link("P", "Q", 0, 0)], demand("Q", "P", 5)), 0),
    "a self loop": (network([link("Q", "Q", 0, 0), *TWINS], demand("P", "Q", 1)), 3 + 4),
    "demand that stays home": (network(TWINS, demand("Q", "Q", 50), demand("P", "Q", 1)), 3 + 4),
    "no demand to speak of": (network(TWINS, demand("P", "Q", 0)), 0),
    "repeated rows": (network(TRIANGLE, demand("P", "R", 2), demand("P", "R", 2)), 11 + 4),
    "islands": (network(PAIRS, *LOCAL, nodes=nodes(*"PQRST")), 5 + 2),
    "a needless bridge": (network([*PAIRS, link("Q", "R", 40, 1)], *LOCAL), 5 + 2),
    "a bridge for connect_all": (network([*PAIRS, link("Q", "R", 40, 1)], *LOCAL, connect_all=True), 45 + 2),
    "a closed zone": (
        network(TRIANGLE, demand("P", "R", 1), nodes=[*nodes("P", "R"), {"id": "Q", "through": False}]),
        11 + 1,
    ),
    "a matrix with its own order": (
        {
            "links": TRIANGLE,
            "demand_matrix": {"nodes": ["R", "P", "Q"], "amounts": [[0, 0, 6], [0] * 3, [0] * 3]},
        },
        4 + 6,
    ),
    "huge costs": (network([link("P", "Q", 7e12, 5e9)], demand("P", "Q", 1000)), 7e12 + 5e12),
    "minute costs": (
        network([link("P", "Q", 3e-9, 4e-9), link("P", "Q", 9e-9, 1e-9)], demand("P", "Q", 1)),
        7e-9,
    ),
    "an existing link": (
        network([*TRIANGLE[:2], link("P", "R", 11, 1, status="existing")], demand("P", "R", 2)),
        2,
    ),
    "a forbidden link": (
        network([link("P", "Q", 4, 1, status="forbidden"), *TRIANGLE[1:]], demand("P", "Q", 1)),
        15 + 2,
    ),
    "one way round": (
        network([link(a, b, 2, 1, directed=True) for a, b in ("PQ", "QR", "RP")], demand("Q", "P", 5)),
        4 + 10,
    ),
    "dearer coming back": (network([link("P", "Q", 1, 2, reverse_unit_cost=7)], demand("Q", "P", 3)), 1 + 21),
    # Links are free to build. Each demand shuns its direct link, so they cross QR in opposite directions.
    "own costs that cross a link both ways": (
        network(
            [link(a, b, 0, 1, id=a + b) for a, b in ("PQ", "QR", "PR")],
            demand("P", "R", 1, unit_costs={"PR": 99}),
            demand("P", "Q", 1, unit_costs={"PQ": 99}),
        ),
        2 + 2,
    ),
    # One degree of the equator is 2π × 6371.0088 / 360 km, paid once to build and once to carry.
    "across the date line": (
        {
            "nodes": [{"id": "W", "lon": 179.75, "lat": 0}, {"id": "E", "lon": -179.25, "lat": 0}],
            "costs": {"build_per_length": 1},
            "demands": [demand("W", "E", 1)],
        },
        2 * 111.19508023353291,
    ),
}

REFUSED = {
    "no route": (network(PAIRS, demand("P", "S", 1)), ["/demands/0", "'P'", "'S'"]),
    "against a one-way link": (
        network([link("Top", "Foot", 1, 1, directed=True)], demand("Foot", "Top", 1)),
        ["Foot", "Top"],
    ),
    "an unknown node": (network(TWINS, demand("P", "q", 1)), ["/demands/0/destination", "'q'"]),
    "a repeated id": (
        network(TWINS, demand("P", "Q", 1), nodes=nodes("P", "Q", "P")),
        ["/nodes/2/id", "'P'"],
    ),
    "several bad costs": (
        network([link("P", "Q", -1, 1), link("P", "Q", 1, "x")]),
        ["/links/0/build_cost", "/links/1/unit_cost"],
    ),
    "a misspelt key": (network([link("P", "Q", 1, 1, directd=True)]), ["/links/0/directd"]),
    "a latitude past the pole": (network(TWINS, nodes=[{"id": "P", "lon": 0, "lat": 95}]), ["/nodes/0/lat"]),
    "a short row": (
        {"links": TWINS, "demand_matrix": {"amounts": [[0, 1], [1]]}},
        ["/demand_matrix/amounts/1"],
    ),
}


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("name", SOLVED)
def test_the_bounds_enclose_the_optimum(service, name, method):
    instance, optimum = SOLVED[name]
    result = service.solve(instance | {"options": {"method": method}})
    assert result["lower_bound"] <= optimum * (1 + 1e-9)
    assert result["upper_bound"] >= optimum * (1 - 1e-9)
    if method == "auto":
        assert result["optimal"]
        assert result["upper_bound"] == pytest.approx(optimum, rel=1e-9, abs=0)


@pytest.mark.parametrize("name", REFUSED)
def test_the_refusal_names_the_place(service, name):
    instance, words = REFUSED[name]
    assert_problem(service.http.post("/v1/jobs", json=instance), 422, *words)
