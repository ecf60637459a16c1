"""A network from lines and sites, in any coordinate system."""

from itertools import chain

import pytest
from pyproj import Geod, Transformer

from solver import evaluate
from tests.readers.reading import arcs, optimum, read, refusal, said, trips, warned
from tests.readers.samples import collection, feature

RATE = {"build_per_length": 10}
PLANE = {"coordinates": "plane", "build_per_length": 1}
TRIP = "origin,destination,trips\nPlant,School,1\n"
STREET = [[8, 50], [8.01, 50]]


def line(*points, **properties):
    return feature("LineString", list(points), **properties)


def sites(plant, school):
    return feature("Point", plant, id="Plant"), feature("Point", school, id="School")


def in_system(code):
    return {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}}


def projected(points, code):
    return [list(Transformer.from_crs(4326, code, always_xy=True).transform(*point)) for point in points]


def plan(*features, **settings):
    return read({"map.geojson": collection(*features), "od.csv": TRIP}, **PLANE | settings)


def test_a_line_that_ends_on_anothers_vertex_joins_it():
    streets = (
        line([8, 50], [8.01, 50], [8.02, 50]),
        line([8.01, 50], [8.01, 50.001]),
        line([8.02, 50], [8.01, 50.001]),
    )
    files = {"map.geojson": collection(*sites([8, 50], [8.01, 50.001]), *streets), "od.csv": TRIP}
    assert optimum(read(files, **RATE)) == pytest.approx(9.085376)
    assert optimum(read(files, split="ends", **RATE)) > 20


def test_pieces_share_a_lines_costs_and_keep_its_direction_and_project():
    main = line(
        [0, 0], [1, 0], [4, 0], id="main", build_cost=40, time=8, oneway=-1, project="p", name="High St"
    )
    reading = plan(
        *sites([4, 0], [1, 5]), main, line([1, -5], [1, 0], [1, 5], id="side", build_cost=2, time=2)
    )
    first, second = reading.instance.links[:2]
    assert (first.id, first.build_cost, first.unit_cost, first.project) == ("main.1", 10, 2, "p")
    assert (second.geometry, second.directed, second.metadata) == (
        [[4, 0], [1, 0]],
        True,
        {"name": "High St"},
    )
    assert (optimum(reading), "The pieces of 'side'" in warned(reading)) == (40 + 1 + 6 + 1, True)


def test_lines_drawn_over_one_another_are_cut_only_where_one_ends():
    street, lane = line([0, 0], [1, 1], [2, 0], [3, 1], [4, 0]), line([0, 0], [1, 1], [2, 0])
    assert len(plan(*sites([0, 0], [4, 0]), street, lane).instance.links) == 3


def test_lines_meet_where_they_cross_only_on_request_and_on_one_level():
    ends, across = sites([0, 0], [1, 3]), line([0, 0], [4, 0])
    with pytest.raises(ValueError, match="--split crossings"):
        plan(*ends, across, line([1, -1], [1, 3]))
    assert optimum(plan(*ends, across, line([1, -1], [1, 3]), split="crossings")) == 8
    with pytest.raises(ValueError, match="no route"):
        plan(*ends, across, line([1, -1], [1, 3], bridge="yes"), split="crossings")


def test_a_line_that_ends_between_anothers_vertices_is_pointed_out():
    features = *sites([0, 0], [1, 3]), line([0, 0], [4, 0]), line([1, 0], [1, 3]), line([4, 0], [1, 3])
    assert "At 1 place, a line ends on another" in warned(plan(*features))
    assert optimum(plan(*features, split="crossings")) == 8


def test_the_parts_of_a_line_that_do_not_meet_are_separate_links():
    parts = feature("MultiLineString", [[[0, 0], [1, 0]], [[1, 4], [4, 4]]], build_cost=8)
    reading = plan(*sites([0, 0], [4, 4]), parts, line([1, 0], [1, 4], build_cost=1))
    assert [(link.length, link.build_cost) for link in reading.instance.links] == [(1, 2), (3, 6), (4, 1)]


def test_a_drawn_scheme_joins_a_network_that_names_its_nodes():
    roads = 'from,to,wkt\nPlant,School,"LINESTRING (0 0, 0 3, 4 3, 4 0)"\n'
    files = {"roads.csv": roads, "new.json": collection(line([0, 0], [4, 3])), "od.csv": TRIP}
    reading = read(files, existing=["roads"], **PLANE | {"build_per_length": 0.1})
    assert (arcs(reading), optimum(reading)) == (
        ["Plant-junction 1", "junction 1-School", "Plant-junction 1"],
        8.5,
    )


OFF_THE_STREET = {
    "streets.geojson": collection(line(*STREET)),
    "sites.geojson": collection(*sites([8, 50.0001], [8.01, 50.0001])),
    "od.csv": TRIP,
}


@pytest.mark.parametrize("snap", [None, 11])
def test_sites_off_the_lines_are_refused_with_their_distance(snap):
    (fault,) = refusal(OFF_THE_STREET, snap=snap, **RATE).file_faults
    assert (fault.setting, "11.12 m: 'Plant', 'School'. To join them, give --snap 12" in fault.cause) == (
        "snap",
        True,
    )


def test_sites_are_joined_by_connectors_priced_like_links():
    assert optimum(read(OFF_THE_STREET, snap=12, **RATE)) == pytest.approx(8.107, rel=1e-3)


def test_a_connector_takes_the_unit_and_the_prices_of_its_street():
    street = collection(line(*STREET, u=1, v=2, key=0, length=714.7, build_cost=7147, time=71.47))
    connector = read(OFF_THE_STREET | {"streets.geojson": street}, snap=12).instance.links[-1]
    assert (connector.length, connector.build_cost, connector.unit_cost) == pytest.approx(
        (11.12, 111.2, 1.112), rel=1e-3
    )


def test_a_site_on_a_line_needs_no_connector_and_cuts_both_its_directions():
    ways = line([0, 0], [9, 0], oneway="yes"), line([9, 0], [0, 0], oneway="yes")
    reading = plan(*sites([7, 0], [2, 1]), *ways, snap=1)
    assert (len(reading.instance.links), optimum(reading)) == (7, pytest.approx(12))


def test_sites_numbered_like_the_junctions_are_not_taken_for_them():
    roads = 'source,target,wkt\n1,2,"LINESTRING (0 0, 10 0)"\n2,3,"LINESTRING (10 0, 20 0)"\n'
    files = {"roads.csv": roads, "homes.csv": "id,x,y\n1,19,1\n2,16,2\n", "od.csv": "o,d,trips\n1,2,1\n"}
    reading = read(files, snap=5, **PLANE)
    assert (trips(reading), optimum(reading)) == ([("homes 1", "homes 2", 1)], pytest.approx(12))
    assert "its ids are also those of nodes elsewhere" in warned(reading)


def test_zones_start_at_the_centres_of_their_polygons():
    def square(x, name):
        return feature("Polygon", [[[x, 1], [x + 2, 1], [x + 2, 3], [x, 3], [x, 1]]], area=4, zone_name=name)

    assert optimum(
        plan(square(0, "Plant"), square(5, "School"), line([0, 0], [9, 0]), snap=2)
    ) == pytest.approx(18)


def test_trips_may_start_and_end_at_coordinates():
    rows = "ride_id,start_lat,start_lng,end_lat,end_lng\na,50.0001,8,50.0001,8.01\nb,50.0001,8.01,50.0001,8\n"
    reading = read({"streets.geojson": collection(line(*STREET)), "rides.csv": rows}, snap=20, **RATE)
    assert trips(reading) == [("point 1", "point 2", 1), ("point 2", "point 1", 1)]
    assert optimum(reading) == pytest.approx(8.107 * 12 / 11, rel=1e-3)


def test_loads_without_ids_are_fed_along_the_streets():
    files = {
        "streets.json": collection(line([0, 0], [10, 0])),
        "buildings.json": collection(
            *(feature("Point", [x, 1], heat_demand=x, height=x / 2) for x in (4, 6))
        ),
        "plants.json": collection(feature("Point", [0, 2])),
    }
    assert optimum(read(files, snap=3, unit_per_length=0, **PLANE)) == pytest.approx(2 + 6 + 1 + 1)


def test_uniform_demand_with_snapping_is_between_the_sites():
    files = {name: text for name, text in OFF_THE_STREET.items() if name != "od.csv"}
    assert trips(read(files, snap=12, uniform_demand=2, **RATE)) == [
        ("Plant", "School", 2),
        ("School", "Plant", 2),
    ]


def test_a_blank_length_is_measured_in_the_unit_of_the_others():
    streets = line(*STREET, length=715), line([8.01, 50], [8.03, 50], length=None)
    reading = read({"map.json": collection(*streets)}, uniform_demand=1, **RATE)
    assert reading.instance.links[1].length == pytest.approx(1429.5, rel=1e-4)


@pytest.mark.parametrize("has_line", [True, False])
def test_web_mercator_is_measured_on_the_ground(has_line):
    ends = projected([[10, 60], [10.02, 60]], 3857)
    text = collection(*sites(*ends), *[line(*ends)] * has_line, **in_system(3857))
    true = Geod(ellps="WGS84").inv(10, 60, 10.02, 60)[2]
    assert optimum(read({"map.json": text, "od.csv": TRIP}, **RATE)) == pytest.approx(11 * true)


@pytest.mark.parametrize(
    ("code", "points"), [(4167, [[174, -41], [174, -40]]), (4807, [[0, 50], [0, 51.11111]])]
)
def test_any_system_of_angles_is_measured_in_km(code, points):
    reading = read({"map.json": collection(line(*points), **in_system(code))}, uniform_demand=1, **RATE)
    assert reading.instance.links[0].length == pytest.approx(111.195, rel=1e-4)


def test_a_grid_in_feet_keeps_its_lengths_and_snaps_in_metres():
    x, y = 1_523_000, 1_003_000
    text = collection(*sites([x, y + 30], [x + 400, y]), line([x, y], [x + 400, y]), **in_system(3735))
    assert optimum(read({"map.json": text, "od.csv": TRIP}, snap=10, **RATE)) == 11 * 430


@pytest.mark.parametrize(
    ("places", "settings"),
    [
        (collection(*sites(*STREET)), {}),
        (collection(*sites(*projected(STREET, 31467)), **in_system(31467)), {}),
        ("id,lon,lat\nPlant,8,50\nSchool,8.01,50\n", {}),
        (
            "id,x,y\nPlant,{},{}\nSchool,{},{}\n".format(*chain(*projected(STREET, 3857))),
            {"crs": "EPSG:3857"},
        ),
    ],
    ids=["degrees", "another grid", "a table of degrees", "a table in a named system"],
)
def test_layers_in_different_systems_line_up(places, settings):
    streets = collection(line(*projected(STREET, 25832)), **in_system(25832))
    reading = read({"streets.json": streets, "sites.txt": places, "od.csv": TRIP}, **RATE | settings)
    assert (arcs(reading), reading.instance.crs) == (["Plant-School"], "EPSG:25832")
    assert evaluate(reading.instance, ["1"]).routing_cost == pytest.approx(716.7, abs=0.1)


def test_a_table_in_no_known_system_asks_for_one():
    files = OFF_THE_STREET | {"sites.geojson": "", "sites.csv": "id,x,y\nPlant,428333,5539109\n"}
    del files["sites.geojson"]
    assert refusal(files, **RATE).file_faults[0].setting == "crs"


def test_degrees_that_span_a_continent_are_not_silently_a_plane():
    files = {
        "nodes.csv": "id,x,y\nWest,-120.5,45.25\nMid,-100.5,47.75\nSouth,-98.25,30.5\n",
        "od.csv": "origin,destination,trips\nWest,Mid,1\nWest,South,1\n",
    }
    assert "--coordinates lonlat" in warned(read(files, **RATE))
    reading = read(files, coordinates="lonlat", **RATE)
    assert (optimum(reading), "great-circle km" in said(reading)) == (pytest.approx(39820.246007), True)


def test_a_crescent_is_not_its_streets_other_direction():
    streets = line([0, 0], [4, 0]), line([4, 0], [2, 9], [0, 0]), line([4, 0], [5, 0])
    reading = plan(*sites([5, 0], [0, 0]), *streets)
    assert (optimum(reading), "joined" in said(reading)) == (10, False)


def test_links_may_be_given_by_the_coordinates_of_their_ends():
    files = {
        "n.csv": "id,x,y\nPlant,0,0\nSchool,3,4\n",
        "l.csv": "from_x,from_y,to_x,to_y,capex\n0,0,3,4,9\n",
    }
    assert optimum(read(files | {"od.csv": TRIP})) == 14


def test_a_line_that_just_misses_one_of_the_stations_gets_a_warning():
    reading = plan(*sites([0, 0], [9, 0]), line([0, 0], [9, 0]), line([0, 0], [5, 1], [9, 0.01]))
    assert "Added 1 junction" in warned(reading)
