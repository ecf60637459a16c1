"""GIS layers, OMX, and .xls and .ods workbooks. Each read starts a process, so each test does much."""

import io

import numpy as np
import pytest
import xlwt

import solver
from tests.readers.layers import SITES, STREETS, edit_database, ods, omx, write_layer
from tests.readers.reading import DEMAND, LINKS, arcs, optimum, read, refusal, said, trips, warned, zipped


def test_a_geopackage_gives_its_layers_and_its_tables(tmp_path):
    path = tmp_path / "town.gpkg"
    write_layer(path, STREETS, {"name": ["High St", "Côte"], "lanes": [2.0, np.nan]}, "streets")
    write_layer(path, SITES, {"id": [7, 9]}, "sites", layer_options={"FID": "id"})
    write_layer(path, None, {"origin": [7], "destination": [9], "trips": [2.5]}, "trips", crs=None)
    reading = solver.read_files(path, build_per_length=1)
    assert (optimum(reading), reading.instance.crs, reading.warnings) == (3.5 * 600, "EPSG:27700", [])
    assert [link.metadata for link in reading.instance.links] == [
        {"name": "High St", "lanes": 2},
        {"name": "Côte"},
    ]


def test_shapefiles_come_loose_or_zipped_and_beside_flatgeobuf(tmp_path):
    (tmp_path / "new").mkdir()
    write_layer(tmp_path / "roads.shp", STREETS, {"name": ["Côte", "B"], "travel_time": [5.0, 1.0]})
    write_layer(
        tmp_path / "new/new.shp",
        ["LINESTRING (430000 433000, 430400 433400)"],
        {"build_cost": [3], "time": [1]},
    )
    parts = {
        f"a/{p.name}": p.read_bytes()
        for p in (tmp_path / "new").iterdir()
        if p.suffix not in (".shx", ".cpg")
    }
    (tmp_path / "new.zip").write_bytes(zipped(parts))
    write_layer(tmp_path / "sites.fgb", SITES, {"name": ["P", "R"]})
    (tmp_path / "od.csv").write_text(DEMAND)
    paths = [tmp_path / name for name in ("roads.shp", "new.zip", "sites.fgb", "od.csv")]
    reading = solver.read_files(*paths, existing="roads")
    assert (optimum(reading), reading.instance.crs) == (3 + 4 * 1, "EPSG:27700")
    assert (reading.instance.links[0].metadata, reading.warnings) == ({"name": "Côte"}, [])


def test_an_aequilibrae_project_is_read_with_its_matrices(tmp_path):
    path = tmp_path / "project_database.sqlite"
    options = {
        "crs": "EPSG:4326",
        "driver": "SQLite",
        "dataset_options": {"SPATIALITE": "YES", "INIT_WITH_EPSG": "NO"},
    }
    columns = {"a_node": [1, 2], "b_node": [2, 5], "direction": [0, -1], "distance": [715.0, 715.0]}
    write_layer(
        path, ["LINESTRING (8 50, 8.01 50)", "LINESTRING (8.01 50, 8.02 50)"], columns, "links", **options
    )
    points = [f"POINT (8.0{k} 50)" for k in range(3)]
    write_layer(
        path, points, {"node_id": [1, 2, 5], "is_centroid": [1, 0, 1]}, "nodes", append=True, **options
    )
    edit_database(
        path, "CREATE TABLE attributes_documentation (a); CREATE TABLE modes AS SELECT 'c' AS mode_id"
    )

    def matrices(file):
        file["lookup/main_index"], file["data/cars"] = [5, 1], [[np.nan, 3], [0, 0]]
        file["data/trucks"], file["data/free_flow_time"] = [[0, 1], [0, 0]], [[0, 9], [9, 0]]

    (tmp_path / "matrices").mkdir()
    (tmp_path / "matrices/base.omx").write_bytes(omx(matrices))
    reading = solver.read_files(tmp_path, build_per_length=1)
    assert (arcs(reading), trips(reading)) == (["1-2", "5>2"], [("5", "1", 3), ("5", "1", 1)])
    assert ("AequilibraE" in said(reading), "matrix 'free_flow_time'" in warned(reading)) == (True, True)
    assert reading.instance.nodes[2].lon == 8.02


def test_omx_gives_links_too_and_numbers_its_zones_if_it_must():
    def matrices(file):
        file["data/distance"], file["data/demand"] = [[0, 9], [9, 0]], [[0, 2], [0, 0]]

    reading = read({"m.omx": omx(matrices)}, build_per_length=10)
    assert (optimum(reading), "numbered from 1" in warned(reading)) == (108, True)


def test_old_and_open_workbooks_are_read_like_new_ones():
    book = xlwt.Workbook()
    sheet = book.add_sheet("links")
    for row, cells in enumerate([["Study"], ["from", "to", "build_cost", "time"], [1, "01", 10, 0.5]], 1):
        for column, cell in enumerate(cells, 2):
            sheet.write(row, column, cell)
    book.save(buffer := io.BytesIO())
    reading = read(
        {"l.xls": buffer.getvalue(), "d.ods": ods([["origin", "destination", "trips"], [1, "01", 4]])}
    )
    assert (trips(reading), optimum(reading)) == ([("1", "01", 4)], 12)


def test_an_error_in_an_ods_cell_is_not_read_as_no_demand():
    error = (
        '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">'
        "<text:p>#DIV/0!</text:p></table:table-cell>"
    )
    sheet = ods([["origin", "destination", "trips"], ["P", "R", error]])
    assert "row 2, column 'trips': '#DIV/0!'" in str(refusal({"l.csv": LINKS, "d.ods": sheet}))


@pytest.mark.parametrize(
    ("name", "data", "format"),
    [
        ("a.inp", "[TITLE]\nNet\n[JUNCTIONS]\n;ID Elev\n 1 5\n", "EPANET or SWMM"),
        ("a.txt", "; saved\n[JUNCTIONS]\r\n 1 5\n", "EPANET or SWMM"),
        ("a.json", '{"from": 1, "to": 2}\n{"from": 2, "to": 3}\n', "JSON Lines"),
        ("a.json", '{"type": "Topology", "arcs": []}', "TopoJSON"),
        ("a.xml", '<?xml version="1.0"?><!DOCTYPE network SYSTEM "x.dtd"><network/>', "MATSim"),
        ("a.tab", "!table\n!version 300\n", "MapInfo"),
        ("a.mtx", b"\x01\x02\xff\0\0", "Cube, TransCAD or MATLAB matrix"),
        ("a.mtx", "$E;D3\n* From To\n", "Visum $E or binary matrix"),
        ("a.dxf", "  0\nSECTION\n  2\nHEADER\n", "DXF"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_another_known_format_is_refused_by_its_name(name, data, format):
    assert f"{name}: the {format} format is not read: " in str(refusal({name: data}))
