"""Exports of a study: where they land on the map, and required links, projects and unserved demand."""

import csv
import io
import json

import pyogrio
import pytest
import shapely

import solver
from solver.formats.writers import export
from solver.formats.writers.design import DesignView
from solver.formats.writers.summary import summary_lines
from tests.outputs.samples import one_link, pipes, priced
from tests.readers.reading import REPOSITORY, read

LEEDS = -1.5461, 53.7968
MINE = {"ID": "x", "lanes": 2, "lit": True, "grade": 0.5, "tags": ["a"]}


@pytest.fixture(scope="module")
def study():
    places = {"P": 0, "Q": 1000, "R": 2000, "S": 3000}
    document = {
        "crs": "EPSG:27700",
        "nodes": [
            {"id": n, "x": 430_000 + x, "y": 433_500, "metadata": {"people": x}} for n, x in places.items()
        ],
        "links": [
            {"id": "pq", "from": "P", "to": "Q", "build_cost": 5, "status": "required", "metadata": MINE},
            {"id": "qr", "from": "Q", "to": "R", "build_cost": 7, "project": "east"},
            {"id": "rs", "from": "R", "to": "S", "build_cost": 9, "project": "far east"},
        ],
        "costs": {"build_weight": 0.5, "unserved_cost": 2500},
        "budget": 20,
        "demands": [
            {"origin": "P", "destination": end, "amount": amount} for end, amount in (("R", 1), ("S", 2))
        ],
    }
    return priced(document, ["qr"])


def layer(data, name):
    about, _, shapes, values = pyogrio.raw.read(data, name)
    return (
        about["crs"],
        shapely.from_wkb(shapes),
        dict(zip(about["fields"], (v.tolist() for v in values), strict=True)),
    )


@pytest.mark.filterwarnings("ignore:File .* has GPKG application_id")
def test_a_geopackage_has_layers_in_the_inputs_system_with_plain_columns(study):
    data = export(*study, "gpkg").content
    crs, lines, links = layer(data, "links")
    assert (crs, lines[0].wkt) == ("EPSG:27700", "LINESTRING (430000 433500, 431000 433500)")
    assert (links["id"], links["required"], links["project"]) == (["pq", "qr"], [True, False], [None, "east"])
    assert [links[title][0] for title in ("input_ID", "lanes", "lit", "grade", "tags")] == [
        "x",
        2,
        1,
        0.5,
        '["a"]',
    ]
    nodes = layer(data, "nodes")[2]
    assert (nodes["people"], nodes["unserved_amount"]) == ([0, 1000, 2000, 3000], [0, 0, 0, 2])
    assert layer(data, "unserved")[2] == {
        "origin": ["P"],
        "destination": ["S"],
        "amount": [2],
        "unserved_cost": [5000],
    }


@pytest.mark.filterwarnings("ignore:File .* has GPKG application_id")
def test_a_geopackage_takes_degrees_back_to_their_own_datum():
    text = 'from,to,wkt\nP,Q,"LINESTRING (139.7 35.6, 139.8 35.7)"\n'
    document = read({"l.csv": text}, crs="EPSG:4301", build_per_length=1, uniform_demand=1).document
    assert document["nodes"][0]["lat"] == pytest.approx(35.6032, abs=2e-4)
    crs, points, _ = layer(export(*priced(document, ["1"]), "gpkg").content, "nodes")
    assert (crs, points[0].x, points[0].y) == ("EPSG:4301", pytest.approx(139.7), pytest.approx(35.6))


def test_geojson_from_a_grid_is_in_degrees_and_shows_what_is_unserved(study):
    collection = json.loads(export(*study, "geojson").content)
    required, _, first_node, *_, unserved = collection["features"]
    assert collection["coordinate_system"] == "lonlat"
    assert first_node["geometry"]["coordinates"] == pytest.approx(LEEDS, abs=1e-3)
    assert required["geometry"]["coordinates"][0] == first_node["geometry"]["coordinates"]
    assert (required["properties"]["required"], required["properties"]["length"]) == (True, 1000)
    assert unserved["properties"] == {
        "kind": "unserved",
        "origin": "P",
        "destination": "S",
        "amount": 2,
        "unserved_cost": 5000,
    }


def test_the_costs_in_a_csv_add_up_to_the_total(study):
    rows = list(csv.DictReader(io.StringIO(export(*study, "csv").content.decode())))
    assert [(r["status"], r["required"], r["project"], r["to"]) for r in rows] == [
        *(("built", "true", "", "Q"), ("built", "false", "east", "R"), ("unserved", "", "", "S"))
    ]
    build, routing, unserved = (
        sum(float(r[f"{k}_cost"] or 0) for r in rows) for k in ("build", "routing", "unserved")
    )
    assert 0.5 * build + routing + unserved == study[1].upper_bound


def test_the_map_and_the_summary_name_each_part(study):
    svg, parts = export(*study, "svg").content.decode(), "build 12 × 0.5 + routing 2,000 + unserved 5,000"
    assert all(words in svg for words in (parts, "budget 20", ">Required<", "project east", "S: 2 unserved"))
    assert summary_lines(DesignView(*study)) == {
        "Cost": f"7,006 ({parts})",
        "Lower bound": "7,006 (gap 0.000%; 100% of the best possible saving)",
        "Links": "2 built (1 required), 0 existing",
        "Projects": "1 of 2 built: 'east'",
        "Budget": "12 of 20 spent",
        "Unserved": "2 of the demand",
        "Baseline": "7,502.5 with only existing and required links",
    }


def test_the_library_reads_and_exports():
    reading = solver.read_files(
        REPOSITORY / "examples/valley", where="status!=forbidden", column={"length": ""}
    )
    instance, result = one_link({}, {})
    table = solver.export(instance, result, "csv")
    assert (len(reading.instance.nodes), table.startswith(b"id,from,to")) == (6, True)
    with pytest.raises(solver.InvalidInstance, match="did you mean `snap`"):
        solver.read_files(REPOSITORY / "examples/valley", snaps=5)


def test_a_geopackage_says_how_full_each_link_is_and_what_it_is_worth(tmp_path):
    path = tmp_path / "pipes.gpkg"
    path.write_bytes(export(*priced(pipes(), ["large"]), "gpkg", appraisal=True).content)

    about, _, _, values = pyogrio.raw.read(path, "links")

    columns = {name: column.tolist() for name, column in zip(about["fields"], values, strict=True)}
    assert columns["status"] == ["existing", "built", "rejected"]
    assert columns["utilisation"] == [0, 0.6, 0]
    assert (columns["benefit"][1:], columns["essential"][1:]) == (pytest.approx([73, 1]), [False, False])
