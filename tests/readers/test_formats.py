"""GMNS, TNTP, GeoJSON, Canad and Steiner files."""

import pytest

from solver import evaluate
from tests.readers.reading import read, refusal, said, trips
from tests.readers.samples import CANAD, GEOJSON, GMNS, STEINER, TNTP, TNTP_NET, collection, feature

DEGREE_KM = 111.19508


def test_tntp_joins_opposite_arcs_and_closes_zones():
    reading = read(TNTP, build_per_length=10)
    assert [link.pop("soft_capacity", None) for link in reading.document["links"]] == [None, 900, 900, 900]
    assert reading.document["links"] == [
        {"from": "1", "to": "3", "length": 5, "unit_cost": 1.5, "reverse_unit_cost": 2.5},
        {"from": "3", "to": "4", "length": 2, "unit_cost": 0, "directed": True},
        {"from": "4", "to": "2", "length": 1, "unit_cost": 3, "directed": True},
        {"from": "4", "to": "2", "length": 9, "unit_cost": 1, "directed": True},
    ]
    assert [(node.x, node.through) for node in reading.instance.nodes[:3]] == [
        (0, False),
        (9, False),
        (3, True),
    ]
    assert trips(reading) == [("1", "1", 2), ("1", "2", 10.5)]
    assert reading.warnings == [
        "t_net.tntp: ignored 'capacity'. To keep flows within the capacities, give --capacities."
    ]


def test_tntp_takes_another_cost_column():
    assert read(TNTP, build_per_length=1, cost_column="length").instance.links[0].reverse_unit_cost == 6


def test_tntp_files_that_are_cut_short_are_noticed():
    short = {name: text.replace("2:10.5;", "").rsplit("\t4\t2", 1)[0] for name, text in TNTP.items()}
    words = said(read(short, build_per_length=1))
    assert "states 5 links but holds 4" in words
    assert "states 12.5 trips but holds 2" in words


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            TNTP | {"t_net.tntp": TNTP_NET.replace("1.5", "nan")},
            "t_net.tntp, line 9, column 'free_flow_time'",
        ),
        (TNTP | {"t_trips.tntp": "Origin 1\n2 : 3; 4"}, "t_trips.tntp, line 2: expected"),
        ({"t_net.tntp": TNTP_NET}, "found no demand"),
        ({"c.dow": CANAD.replace("  1  3  7\n", "")}, "states 3 arcs and 1 demands, but 3 lines follow"),
        ({"s.stp": STEINER.replace("E 1 2 6\n", "")}, "s.stp, line 7: it states '4' edges, but lists 3"),
        ({"s.stp": STEINER.replace("T 3", "TP 3 9")}, "'TP' is not part of a plain Steiner tree problem"),
        ({"g.json": collection(feature("Point", [35.7, 139.7], id=1))}, "g.json, feature 1: latitude 139.7"),
        ({"g.json": collection(feature("LineString", [[0, 0]]))}, "feature 1: a line needs"),
    ],
)
def test_a_wrong_file_is_refused_at_its_line(files, words):
    settings = {"uniform_demand": 1} if "g.json" in files else {}
    assert words in str(refusal(files, build_per_length=1, **settings))


@pytest.mark.parametrize("opening", ["", "MULTIGEN.DAT:\n"])
def test_canad_arcs_stay_one_way(opening):
    instance = read({"c.dat": opening + CANAD}).instance
    assert [link.directed for link in instance.links] == [True] * 3
    assert evaluate(instance, ["1", "3"]).cost == 30 + 40 + 7 * (4 + 6)


@pytest.mark.parametrize("text", [STEINER, STEINER[STEINER.index("SECTION Graph") :], STEINER.lower()])
def test_a_steiner_tree_is_demand_from_the_first_terminal(text):
    reading = read({"tree.txt": text})
    assert trips(reading) == [("2", "1", 1), ("2", "3", 1)]
    assert evaluate(reading.instance, ["1", "2", "3"]).cost == 9
    assert (reading.instance.nodes[2].x, reading.instance.nodes[2].y) == (2, 4)


def test_steiner_arcs_are_one_way_from_the_root():
    text = "SECTION Graph\nArcs 2\nA 1 2 5\nA 2 1 7\nEND\nSECTION Terminals\nRoot 2\nT 1\nEND\n"
    reading = read({"s.stp": text})
    assert trips(reading) == [("2", "1", 1)]
    assert [link.directed for link in reading.instance.links] == [True, True]


def test_gmns_demand_goes_from_zones_to_their_centroids():
    reading = read(GMNS, build_per_length=1)
    assert trips(reading) == [("2", "3", 5), ("3", "4", 6)]
    assert "1 id of no zone as nodes: '4'" in said(reading)


def test_gmns_directions_shapes_and_coordinates_are_followed():
    instance = read(GMNS, build_per_length=1).instance
    assert [(link.id, link.directed) for link in instance.links] == [
        ("2 1", False),
        ("1 3", False),
        ("3 4", True),
    ]
    assert instance.links[0].geometry == [[8.1, 50], [8.05, 50.01], [8, 50]]
    assert instance.links[0].metadata["reverse_id"] == "1 2"
    assert (instance.nodes[1].lon, instance.nodes[1].lat) == (8.1, 50)


def test_geojson_lines_join_the_points_at_their_ends():
    reading = read({"map.geojson": GEOJSON, "d.csv": "from,to,trips\nWest,East,3"}, build_per_length=10)
    first, second = reading.instance.links
    assert [(first.from_, first.to), (second.from_, second.to)] == [
        ("West", "junction 1"),
        ("junction 1", "East"),
    ]
    assert (first.metadata, second.geometry) == ({"road": "A1", "lanes": 2}, [[1, 0], [1.5, 0], [2, 0]])
    assert evaluate(reading.instance, ["1", "2"]).cost == pytest.approx((10 + 3) * 2 * DEGREE_KM)
    assert "skipped 1 polygon" in said(reading)


def test_geojson_lines_alone_place_their_nodes_in_the_stated_system():
    line = feature("LineString", [[500_000, 0], [500_030, 40]], source=7, target=8.0)
    text = collection(line, crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}})
    document = read({"roads.geojson": text}, build_per_length=1, uniform_demand=1).document
    assert document["nodes"] == [{"id": "7", "x": 500_000, "y": 0}, {"id": "8", "x": 500_030, "y": 40}]
    assert document["links"][0]["length"] == 50
