"""Zones, one-way rules and a model's matrices mean what their files meant."""

import pytest

from tests.readers.drawing import drawn, site, street
from tests.readers.reading import DEMAND, arcs, optimum, read, refusal, said, trips, warned

CORNERS = site("A", 0, 0), site("B", 300, 400)


def block(**tags):
    """The short way from A to B, of 500, is against a one-way street. The other is 700."""
    plain = dict.fromkeys(tags) | {"highway": "residential"}
    return street((0, 0), (300, 0), (300, 400), **plain), street((300, 400), (0, 0), **plain | tags)


@pytest.mark.parametrize("tags", [{"oneway": "yes"}, {"junction": "roundabout"}])
def test_a_one_way_street_binds_trips_with_a_warning_until_it_is_lifted(tags):
    reading = drawn(*CORNERS, *block(**tags))
    assert (optimum(reading), "--directions two-way" in warned(reading)) == (700, True)
    for settings, cost in (
        ({"directions": "two-way"}, 500),
        ({"one_way": "none"}, 500),
        ({"one_way": "cars"}, 700),
    ):
        reading = drawn(*CORNERS, *block(**tags), **settings)
        assert (optimum(reading), "one-way" in warned(reading)) == (cost, False)


@pytest.mark.parametrize(
    ("tags", "cost"),
    [
        ({"oneway:bicycle": "no"}, 500),
        ({"cycleway": "opposite_lane"}, 500),
        ({"other_tags": '"oneway:bicycle"=>"no"'}, 500),
        ({"cycleway": "lane"}, 700),
    ],
)
def test_cycles_keep_to_one_way_streets_but_for_their_own_exceptions(tags, cost):
    assert optimum(drawn(*CORNERS, *block(oneway="yes", **tags), one_way="cycles")) == cost
    assert ("--one-way cycles" in warned(drawn(*CORNERS, *block(oneway="yes", **tags)))) == (cost == 500)


@pytest.mark.parametrize(
    ("title", "cost"), [("heat_demand", 500), ("load_kw", 500), ("demand (m3/day)", 500), ("demand", 700)]
)
def test_pipes_ignore_one_way_streets_and_other_loads_are_asked_about(title, cost):
    features = site("A", 0, 0, **{title: 0}), site("B", 300, 400, **{title: 5}), *block(oneway="yes")
    reading = drawn(*features, demand=None, plant="A")
    assert (optimum(reading), "one" in warned(reading)) == (cost, True)
    assert optimum(drawn(*features, demand=None, plant="A", one_way="cars")) == 700


def test_two_way_lifts_a_traffic_rule_but_leaves_a_directed_graph():
    for title, expected in (("oneway", ["P-R"]), ("direction", ["P-R"]), ("directed", ["P>R"])):
        files = {"l.csv": f"from,to,build_cost,unit_cost,{title}\nP,R,1,1,1\n", "d.csv": DEMAND}
        assert (arcs(read(files, directions="two-way")), arcs(read(files, one_way="none"))) == (
            expected,
            ["P-R"],
        )


def test_a_lifted_link_costs_the_same_both_ways():
    files = {"l.csv": "source,target,cost,reverse_cost,build_cost\nR,P,2,-1,1\n", "d.csv": DEMAND}
    assert optimum(read(files, one_way="none")) == 9


@pytest.mark.parametrize("zones", [("1", "2"), ("4", "3"), ("7", "8")])
def test_zones_survive_a_renaming_of_nodes(zones):
    ends = [(1000, 1100), (1100, 1400), (1400, 2000)]
    links = "".join(f'{k},{k},{k + 1},0,"LINESTRING ({a} 0, {b} 0)"\n' for k, (a, b) in enumerate(ends, 1))
    files = {
        "link.csv": "link_id,from_node_id,to_node_id,directed,geometry\n" + links,
        "node.csv": "node_id,x_coord,y_coord,zone_id\n1,1400,0,\n2,2000,0,\n"
        "3,1000,0,{}\n4,1100,0,{}\n".format(*zones),
        "demand.csv": "o_zone_id,d_zone_id,volume\n{},{},10\n".format(*zones),
    }
    reading = read(files, build_per_length=10)
    matrix = {"demand.csv": "zone,{0},{1}\n{0},0,10\n{1},0,0\n".format(*zones)}
    assert trips(read(files | matrix, build_per_length=10)) == trips(reading)
    assert (trips(reading), optimum(reading)) == ([("node 3", "node 4", 10)], 2000)


@pytest.mark.parametrize(
    ("links", "settings"),
    [
        ("init_node,term_node,length,free_flow_time\nP,Q,3,2\nQ,R,3,inf\n", {}),
        ("source,target,length,cost,reverse_cost\nP,Q,3,2,2\nQ,R,3,-1,-1\n", {}),
        ("from,to,length,time,closed\nP,Q,3,2,no\nQ,R,3,2,yes\n", {}),
        ("from,to,length,time,mode\nP,Q,3,2,car\nQ,R,3,2,ferry\n", {"where": "mode=car"}),
    ],
)
def test_a_place_on_closed_links_only_is_cut_off_and_not_unknown(links, settings):
    files, settings = {"l.csv": links, "d.csv": DEMAND + "P,Q,5\n"}, settings | {"build_per_length": 10}
    (fault,) = refusal(files, **settings).file_faults
    assert (fault.code, "Cut off: 'R'" in fault.cause) == ("no_route", True)
    assert optimum(read(files, skip_unreachable=True, **settings)) == 40
    assert optimum(read(files, unserved_cost=100, **settings)) == 440


VISUM = """$VISION
$NODE:NO;XCOORD;YCOORD
1;0;0
2;3000;0
$ZONE:NO;XCOORD;YCOORD
1;0;0
2;3000;0
$LINK:NO;FROMNODENO;TONODENO;LENGTH
1;1;2;3km
1;2;1;3km
$CONNECTOR:ZONENO;NODENO;DIRECTION;LENGTH
1;1;O;0km
1;1;D;0km
2;2;O;0km
2;2;D;0km
"""


@pytest.mark.parametrize(
    "matrix",
    [
        "$O;D3\n* From To\n6.00 9.00\n* Factor\n1.00\n*\n 1 2 12.000\n 2 1 8.000\n"
        '* Names\n$NAMES\n1 "Old town"\n',
        "$OMR;D0\r\n* Mode\r\n4\r\n0 24\r\n2\r\n1 2 6\r\n2 1 4\r\n",
        "$ON\n1\t2\t12,0\n2\t1\t8\n",
        "$V;D3\n* Von Bis\n0.00 24.00\n* Faktor\n0.5\n* Anzahl\n2\n* Nummern\n 2 1\n"
        "* Obj 2\n0 16\n* Obj 1\n24\n0\n",
        "* Saved\n$VMN\n3\n2\n1 2\n0 12\n8 0\n",
    ],
)
def test_visums_matrices_are_demand_between_its_zones(matrix):
    reading = read({"town.net": VISUM, "car.mtx": matrix}, build_per_length=10)
    assert sorted(trips(reading)) == [("zone 1", "zone 2", 12), ("zone 2", "zone 1", 8)]
    assert (optimum(reading), reading.warnings, "Visum matrix" in said(reading)) == (90, [], True)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ("$V\n0 24\n1\n2\n1 2\n0 12\n8\n", "is it whole?"),
        ("$O\n0 24\n1\n1 2\n", "line 4"),
        ("$O\n0 24\n1\n1 2 x\n", "line 4"),
    ],
)
def test_a_faulty_visum_matrix_is_refused(matrix, words):
    assert words in str(refusal({"town.net": VISUM, "car.mtx": matrix}, build_per_length=10))


def test_alternatives_prerequisites_and_years_are_said_not_to_hold():
    links = "from,to,build_cost,unit_cost,Alternative to,Depends on,Opening year\nP,Q,1,1,{}\nQ,R,1,1,,,\n"
    (warning,) = read({"l.csv": links.format("Bridge,Bypass,2030"), "d.csv": DEMAND}).warnings
    assert "'Alternative to', 'Depends on', 'Opening year'" in warning
    assert "Alternatives, prerequisites and years are not enforced, so the design may break them" in warning
    assert "'Depends on'. Prerequisites are" in warned(read({"l.csv": links.format(",X,"), "d.csv": DEMAND}))
    assert read({"l.csv": links.format("-,no,"), "d.csv": DEMAND}).warnings == []
    others = "from,to,build_cost,unit_cost,alt_name,year_built\nP,R,1,1,Old road,1960\n"
    assert read({"l.csv": others, "d.csv": DEMAND}).warnings == []
