import json
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.formats.writers import export
from solver.formats.writers.geojson import cut_at_antimeridian
from tests.outputs.samples import corridor, one_link, priced


def geojson(instance, result):
    return json.loads(export(instance, result, "geojson").content)


def test_links_carry_their_flows_and_costs():
    collection = geojson(*priced(corridor(), ["bc"]))

    assert collection["features"][0] == {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": [[0, 0], [3, 4]]},
        "properties": {
            **{"kind": "link", "id": "ab", "from": "A", "to": "B", "status": "existing", "directed": False},
            **{"length": 5, "flow": 3, "reverse_flow": 1, "total_flow": 4},
            **{"unit_cost": 5, "reverse_unit_cost": 7, "build_cost": 0, "routing_cost": 22},
        },
    }
    assert [f["properties"]["id"] for f in collection["features"]] == ["ab", "bc", "A", "B", "C"]
    assert collection["coordinate_system"] == "plane"
    assert collection["result"]["upper_bound"] == 62


def test_link_costs_add_up_to_the_result_when_a_demand_has_its_own_costs():
    document = corridor()
    document["demands"].append({"origin": "A", "destination": "C", "amount": 10, "unit_costs": {"bc": 0.5}})
    instance, result = priced(document, ["bc"])

    links = [f["properties"] for f in geojson(instance, result)["features"][:2]]

    assert [link["routing_cost"] for link in links] == [72, 25]
    assert result.routing_cost == 97


def test_metadata_and_geometry_are_kept():
    line = [[10, 50, 3], [10.5, 50.2, 4], [11, 50, 5]]
    start, end = {"lon": 10, "lat": 50, "metadata": {"people": 9}}, {"lon": 11, "lat": 50}
    collection = geojson(*one_link(start, end, geometry=line, metadata={"id": "mine", "gone": None}))

    link, node, _ = collection["features"]
    assert link["geometry"]["coordinates"] == line
    assert (link["properties"]["id"], link["properties"]["metadata"]) == ("1", {"id": "mine", "gone": None})
    assert node["properties"]["metadata"] == {"people": 9}
    assert node["geometry"] == {"type": "Point", "coordinates": [10, 50]}
    assert collection["coordinate_system"] == "lonlat"
    assert "crs" not in collection


def test_without_coordinates_geometries_are_null():
    collection = geojson(*one_link({}, {}, directed=False))

    assert [feature["geometry"] for feature in collection["features"]] == [None] * 3
    assert collection["coordinate_system"] == "none"


def test_a_one_way_link_has_no_reverse_cost():
    document = corridor(demands=[{"origin": "A", "destination": "C", "amount": 1}])
    document["links"][1]["directed"] = True

    link = geojson(*priced(document, ["bc"]))["features"][1]["properties"]

    assert (link["directed"], link["reverse_unit_cost"], link["routing_cost"]) == (True, None, 5)


def test_a_link_over_the_antimeridian_is_cut_there():
    link = geojson(*one_link({"lon": 179, "lat": -16}, {"lon": -177, "lat": -20}))["features"][0]

    parts = [[[179, -16], [180, -17]], [[-180, -17], [-177, -20]]]
    assert link["geometry"] == {"type": "MultiLineString", "coordinates": parts}


def test_plane_coordinates_are_never_cut():
    link = geojson(*one_link({"x": 179, "y": 0}, {"x": -500, "y": 0}))["features"][0]

    assert link["geometry"]["coordinates"] == [[179, 0], [-500, 0]]


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ([[-179, 0], [179, 2]], [[[-179, 0], [-180, 1]], [[180, 1], [179, 2]]]),
        ([[180, 0], [-179, 2]], [[[-180, 0], [-179, 2]]]),
        ([[179, 0], [-180, 2]], [[[179, 0], [180, 2]]]),
        ([[180, 0], [-180, 2]], [[[-180, 0], [-180, 2]]]),
        ([[179, 0, 10], [181, 2, 20]], [[[179, 0, 10], [180, 1, 15]], [[-180, 1, 15], [-179, 2, 20]]]),
    ],
)
def test_lines_that_touch_or_pass_the_antimeridian(line, parts):
    assert cut_at_antimeridian(line) == parts


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([-180, 180, 0]) | st.floats(-180, 180), min_size=2, max_size=6))
def test_cutting_keeps_a_lines_length_and_leaves_no_long_step(longitudes):
    parts = cut_at_antimeridian([[lon, 0] for lon in longitudes])

    steps = [abs(b[0] - a[0]) for part in parts for a, b in pairwise(part)]
    short_way = [min(abs(b - a), 360 - abs(b - a)) for a, b in pairwise(longitudes)]
    assert max(steps) <= 180
    assert sum(steps) == pytest.approx(sum(short_way), abs=1e-9)
