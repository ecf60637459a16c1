"""Lines that nearly meet, or only seem to."""

import tracemalloc

import pytest
from pyproj import Transformer

from solver.formats.maps import lines
from solver.model.limits import Limits
from tests.readers.drawing import BY_LENGTH, TRIP, drawn, layer, placed, site, street, town
from tests.readers.reading import optimum, read, refusal, warned
from tests.readers.samples import collection, feature

ENDS = site("A", 0, 0), site("B", 500, 500)
MAIN, ROUND = street((0, 0), (1000, 0)), street((1000, 0), (1000, 500), (500, 500))


@pytest.mark.parametrize(("end", "gap"), [(1.5, 1.5), (-2, 2), (8, 8), (0, 0)])
def test_a_scheme_that_misses_the_street_is_reported_with_its_place_and_can_be_joined(end, gap):
    features = *ENDS, MAIN, ROUND, street((500, 500), (500, end), id="spur")
    reading = drawn(*features)
    (found,) = reading.gaps
    assert (found.line, found.position, found.distance) == ("spur", placed(500, end), pytest.approx(gap))
    assert found.node in reading.instance.node_ids()
    how = f"{gap} m short" if gap else "which ends on the other line but not at a junction,"
    assert f"'spur' of map.geojson, {how} at (500500, " in warned(reading)
    assert optimum(reading) == 2000
    joined = drawn(*features, join_within=10)
    assert (optimum(joined), joined.gaps, joined.warnings) == (1000 - end, [], [])
    assert placed(500, 0) in next(link.geometry for link in joined.instance.links if link.id == "spur")


@pytest.mark.parametrize("code", [4326, 3857, 2263])
def test_a_gap_is_in_metres_whatever_the_coordinates(code):
    move = Transformer.from_crs(32618, code, always_xy=True).transform

    def at(x, y):
        return list(move(585_000 + x, 4_510_000 + y))

    points = feature("Point", at(0, 0), id="A"), feature("Point", at(900, 0), id="B")
    halves = (feature("LineString", [at(a, 0), at(b, 0)]) for a, b in ((0, 400), (403, 900)))
    files = {"map.geojson": layer(*points, *halves, code=code), "od.csv": TRIP}
    (fault,) = refusal(files, **BY_LENGTH, join_within=2.9).file_faults
    assert (fault.setting, fault.code) == ("join_within", "no_route")
    assert "give --join-within 3" in fault.cause
    assert len(read(files, **BY_LENGTH, join_within=3.1).instance.nodes) == 3


def test_all_the_arms_of_a_loosely_drawn_crossroads_become_one_junction():
    tips = {"A": (-100, 0), "B": (100, 0), "C": (0, 100), "D": (0, -100)}
    inner = {"A": (-1, 0.2), "C": (-0.8, 0.4), "B": (1, -0.2), "D": (0.8, -0.4)}
    arms = (street(tips[name], inner[name]) for name in tips)
    reading = drawn(*(site(name, *tip) for name, tip in tips.items()), *arms, join_within=3)
    assert {link.to for link in reading.instance.links} == {reading.instance.nodes[4].id}
    assert len(reading.instance.nodes) == 5


def test_two_arms_that_stop_either_side_of_a_street_both_join_it():
    arms = street((500, 500), (500, 1)), street((500, -500), (500.2, -1))
    demand = TRIP + "A,C,1\n"
    reading = drawn(*ENDS, site("C", 500, -500), MAIN, *arms, demand=demand, join_within=2.5)
    assert optimum(reading) == pytest.approx(1498, abs=0.3)


def test_a_part_that_has_no_dead_end_is_still_seen_to_miss_the_rest():
    ring = street((500, 2), (400, 500), (500, 500)), street((500, 500), (600, 500), (500, 2))
    assert "2 m short" in str(refusal(town(*ENDS, MAIN, *ring), **BY_LENGTH))
    assert drawn(*ENDS, MAIN, *ring, join_within=3).gaps == []


def test_stubs_house_connections_and_named_ends_do_not_dangle():
    main = street((0, 0), (300, 0), (500, 0), (503, 0), (1000, 0))
    houses = street((500, 0), (500, 20)), street((503, 0), (503, 20)), site("B", 500, 20), site("C", 503, 20)
    assert drawn(ENDS[0], main, street((300, 0), (300, 3)), *houses, demand=TRIP + "A,C,1\n").warnings == []
    named = (
        street((0, 0), (500, 0), **{"from": "A", "to": "B"}),
        street((501, 0), (900, 0), **{"from": "C", "to": "D"}),
    )
    assert drawn(*named).gaps == []


ABOVE = {
    "bridge": ({"bridge": "yes"}, {"bridge": "no"}, 0),
    "viaduct": ({"bridge": "viaduct"}, {"bridge": None}, 0),
    "tunnel": ({"tunnel": "T"}, {"tunnel": "F"}, 0),
    "layer": ({"layer": 2}, {"layer": 1}, 0),
    "heights": ({}, {}, 8),
}


def overpass(kind, form):
    """The way from A to B is 1,000 long if the two lines meet in the middle, and else 2,000."""
    upper, lower, height = ABOVE.get(kind, ({}, {}, 0))
    across = [(0, 0, 0), (500, 0, height), (1000, 0, 0)]
    up = [(500, -500, 0), (500, 0, 0), (500, 500, 0)]
    if form == "cut":
        pieces = [(across[:2], (0, 1)), (across[1:], (1, 0)), (up[:2], (0, 0)), (up[1:], (0, 0))]
    elif form == "shared":
        pieces = [(across, (1, 1)), (up, (0, 0))]
    else:
        pieces = [([across[0], (400, 0, height), (600, 0, height), across[2]], (1, 1)), (up[::2], (0, 0))]
    pieces += [([(1000, 0, 0), (1000, 500, 0), (500, 500, 0)], (0 if form == "cut" else 1, 0))]
    return [
        street(
            *course,
            **(
                {"F_ZLEV": ends[0], "T_ZLEV": ends[1]}
                if kind == "zlev"
                else lower
                if course[0][0] == course[1][0]
                else upper
            ),
        )
        for course, ends in pieces
    ]


@pytest.mark.parametrize("kind", [*ABOVE, "zlev"])
@pytest.mark.parametrize(
    ("form", "split"),
    [
        ("cut", "ends"),
        ("cut", "vertices"),
        ("cut", "crossings"),
        ("shared", "vertices"),
        ("shared", "crossings"),
        ("crossing", "crossings"),
    ],
)
def test_an_overpass_is_no_junction_however_lines_are_split(kind, form, split):
    reading = drawn(*ENDS, *overpass(kind, form), split=split)
    assert (optimum(reading), reading.gaps) == (2000, [])
    assert optimum(drawn(*ENDS, *overpass(kind, form), split=split, column="level=")) == 1000


@pytest.mark.parametrize(
    ("main", "split"), [(street((0, 0), (500, 0), (1000, 0)), "vertices"), (MAIN, "crossings")]
)
def test_a_bridge_that_ends_on_a_street_comes_down_to_it(main, split):
    assert optimum(drawn(*ENDS, main, street((500, 500), (500, 0), bridge="yes"), split=split)) == 1000


def test_columns_that_may_decide_where_lines_meet_are_named():
    lines = street((0, 0), (500, 0), (1000, 0), level=1, up_node="A"), street((500, -9), (500, 0), (500, 500))
    reading = drawn(*ENDS, *lines, ROUND)
    assert ("'up_node', which may hold the nodes" in warned(reading), optimum(reading)) == (True, 1000)
    assert "give --column level=level" in warned(reading)
    assert optimum(drawn(*ENDS, *lines, ROUND, column="level=level")) == 2000


def test_a_road_that_ends_under_a_bridge_neither_joins_it_nor_dangles():
    bridge = street((0, 0, 0), (500, 0, 8), (1000, 0, 0))
    reading = drawn(*ENDS, bridge, ROUND, street((500, 500, 0), (500, 0, 0)), join_within=5)
    assert (optimum(reading), reading.gaps) == (2000, [])


def test_a_scheme_drawn_without_heights_joins_streets_that_have_them():
    streets = layer(*ENDS, street((0, 0, 120), (500, 0, 125), (1000, 0, 122)))
    files = {
        "streets.geojson": streets,
        "new.geojson": layer(street((500, 500, 0), (500, 0, 0))),
        "od.csv": TRIP,
    }
    assert optimum(read(files, **BY_LENGTH)) == 1000


STRAY = street((490, 40), (510, 40))


def test_sites_pass_over_a_stray_path_for_the_network_that_their_demand_needs():
    sites = site("A", 0, 0), site("B", 495, 30), site("C", 505, 30)
    assert optimum(drawn(*sites, MAIN, STRAY, demand=TRIP + "B,C,1\n", snap=50)) == 565
    assert "give --snap 31" in str(refusal(town(*sites, MAIN, STRAY), **BY_LENGTH, snap=15))
    assert "give --snap 31" in str(refusal(town(*sites, MAIN, STRAY), **BY_LENGTH))
    assert optimum(drawn(*sites, MAIN, STRAY, demand="origin,destination,amount\nB,C,1\n", snap=50)) == 30


def test_a_plant_is_not_left_on_a_stray_path_because_another_could_serve():
    sites = site("P", 0, 0, is_plant=1), site("Q", 500, 30, is_plant=1), site("Home", 600, 0, load=1)
    assert optimum(drawn(*sites, MAIN, STRAY, demand=None, snap=50)) == 130


def test_a_site_joins_the_street_and_not_the_tunnel_under_it():
    tunnel = street((0, 0), (400, 25), (600, 25), (1000, 0), tunnel="yes")
    assert optimum(drawn(site("A", 0, 0), site("B", 500, 30), MAIN, tunnel, snap=50)) == 530


def grid(count):
    courses = [[[k, -1], [k, count]] for k in range(count)] + [[[-1, k], [count, k]] for k in range(count)]
    return {"m.geojson": collection(*(feature("LineString", course) for course in courses))}


CROSSING = {"coordinates": "plane", "split": "crossings", "uniform_demand": 0, **BY_LENGTH}


def test_millions_of_crossings_are_refused_in_little_memory():
    files = grid(3000)
    tracemalloc.start()
    (fault,) = refusal(files, **CROSSING).file_faults
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (fault.code, fault.setting) == ("past_limit", "split")
    assert peak < 300e6


def test_crossings_are_counted_as_nodes_before_any_line_is_cut(monkeypatch):
    monkeypatch.delattr(lines, "_pieces")
    assert "past the limit of 99 nodes" in str(refusal(grid(10), Limits(nodes=99), **CROSSING))


def test_lines_side_by_side_are_not_compared_for_ever(monkeypatch):
    monkeypatch.setattr(lines, "_MOST_PAIRS", 100)
    files = {"m.geojson": collection(*(feature("LineString", [[k, 0], [k + 999, 999]]) for k in range(99)))}
    assert refusal(files, **CROSSING).file_faults[0].code == "past_limit"
    assert "Too many lines" in " ".join(read(files, **CROSSING | {"split": "vertices"}).notes)
