"""What containers hold beside their rows; and KML, OpenStreetMap, geodatabases, Parquet and JSON rows."""

import io
import json
import shutil
import sqlite3
import struct
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet

import solver
from tests.readers.layers import SITES, STREETS, omx, write_layer
from tests.readers.reading import DEMAND, LINKS, arcs, optimum, read, refusal, said, trips, warned, zipped

NUMBERED = "from,to,build_cost,unit_cost\n1,2,5,1\n2,3,5,1\n"
ENDS = {"from": ["P", "Q"], "to": ["Q", "R"], "build_cost": [10, 20], "unit_cost": [1.5, 2]}
BY_LENGTH = {"build_per_length": 1, "unit_per_length": 0}


def files_in(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def test_omx_gives_trips_by_taz_without_its_missing_values_or_its_skims():
    def fill(file):
        for name, mark, kind in (("car", 99999, "i4"), ("bus", 1e20, "f4"), ("SOV_TOLL", -1, "f8")):
            file[f"data/{name}"] = np.array([[0, 2, mark], [mark, 0, 0], [0, 0, 0]], kind)
            file[f"data/{name}"].attrs["NA"] = mark
        for name in ("IVT", "FARE", "WLK_LOC_TOTIVT", "IWAIT", "XFERS", "TOLL"):
            file[f"data/{name}"] = np.ones((3, 3))
        file["lookup/index"], file["lookup/taz"] = [0, 1, 2], [3, 1, 2]

    reading = read({"l.csv": NUMBERED, "model.omx": omx(fill)})
    assert trips(reading) == [("3", "1", 2)] * 3
    assert "matrix 'IVT': its name says that it is no demand" in warned(reading)


def test_long_ids_beside_a_blank_stay_apart_in_every_layer(tmp_path):
    ids = np.array([2**60 + 1, 2**60 + 2, 0])
    for name in ("a.gpkg", "b.fgb", "c.shp"):
        shapes = shapely.to_wkb(shapely.from_wkt([f"LINESTRING (0 0, 1 {len(name)}.{ord(name[0])})"] * 3))
        pyogrio.raw.write(
            tmp_path / name,
            shapes,
            [ids],
            ["project"],
            [ids == 0],
            geometry_type="LineString",
            crs="EPSG:27700",
        )
    reading = read(files_in(tmp_path), uniform_demand=0, **BY_LENGTH)
    projects = [link.project or "" for link in reading.instance.links]
    assert sorted(projects) == sorted([str(2**60 + 1), str(2**60 + 2), ""] * 3)


def test_a_geopackage_that_is_still_open_is_read_with_its_latest_edits(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", None, ENDS, "links")
    (tmp_path / "od.csv").write_text(DEMAND)
    with closing(sqlite3.connect(path, isolation_level=None)) as gis:
        gis.executescript("PRAGMA journal_mode = WAL; UPDATE links SET build_cost = 1")
        before = files_in(tmp_path)
        assert optimum(solver.read_files(path, tmp_path / "od.csv")) == 16
        assert optimum(read({"all.zip": zipped(before)})) == 16
        assert "may still be open" in warned(read({"a.gpkg": before["a.gpkg"], "d.csv": DEMAND}))
        assert files_in(tmp_path) == before


@pytest.mark.parametrize("has_page", [True, False])
def test_a_letter_cut_in_half_does_not_refuse_or_garble_a_shapefile(tmp_path, has_page):
    write_layer(
        tmp_path / "a.shp", STREETS, ENDS | {"to": ["Ö", "R"], "from": ["P", "Ö"], "note": ["道路X", "x"]}
    )
    files = files_in(tmp_path)
    files["a.dbf"] = files["a.dbf"].replace("路X".encode(), "路".encode()[:2] + b"  ")
    reading = read(
        {name: data for name, data in files.items() if has_page or name != "a.cpg"} | {"d.csv": DEMAND}
    )
    assert (arcs(reading), reading.instance.links[0].metadata) == (["P-Ö", "Ö-R"], {"note": "道"})


def test_an_encoding_that_is_given_overrules_a_wrong_code_page(tmp_path):
    write_layer(
        tmp_path / "a.shp", STREETS, ENDS | {"to": ["Öl", "R"], "from": ["P", "Öl"]}, encoding="cp1252"
    )
    files = files_in(tmp_path) | {"a.cpg": "UTF-8", "d.csv": DEMAND}
    assert "give --encoding" in str(refusal(files))
    assert arcs(read(files, encoding="cp1252")) == ["P-Öl", "Öl-R"]


def test_a_geodatabase_is_read_as_a_folder_or_in_a_zip_with_its_heights(tmp_path):
    lines = [
        "LINESTRING Z (0 0 0, 50 0 8, 100 0 0)",
        "LINESTRING Z (50 -50 0, 50 0 0, 50 50 0)",
        "LINESTRING Z (100 0 0, 100 50 0, 50 50 0)",
    ]
    path, options = tmp_path / "study/town.gdb", {"driver": "OpenFileGDB", "crs": "EPSG:27700"}
    path.parent.mkdir()
    for name, shapes, kind, ids in (
        ("streets", lines, "MultiLineString Z", "xyz"),
        ("sites", ["POINT (0 0)", "POINT (50 50)"], "Point", "PR"),
    ):
        blobs = shapely.to_wkb(shapely.from_wkt(shapes))
        pyogrio.raw.write(
            path, blobs, [np.array(list(ids), object)], ["id"], layer=name, geometry_type=kind, **options
        )
    (path.parent / "od.csv").write_text(DEMAND)
    assert optimum(solver.read_files(path.parent, **BY_LENGTH)) == 200
    packed = shutil.make_archive(tmp_path / "packed", "zip", path.parent, "town.gdb")
    assert optimum(solver.read_files(packed, path.parent / "od.csv", **BY_LENGTH)) == 200
    hostile = files_in(path) | {
        "a000000ff.gdbtable": 'EXTENSION["PROJ4","+init=other:1"]'.encode("utf-16-le")
    }
    assert "refers to other files" in str(refusal(hostile))


KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}
<Folder><name>Sites</name>
<Placemark><name>P</name><Point><coordinates>8,50,0</coordinates></Point></Placemark>
<Placemark><name>R</name><Point><coordinates>8.01,50,0</coordinates></Point></Placemark></Folder>
<Folder><name>Schemes</name><Placemark><name>Bypass</name>
<ExtendedData><Data name="build_cost"><value>7</value></Data>
<Data name="time"><value>1.5</value></Data></ExtendedData>
<LineString><tessellate>1</tessellate><coordinates>8,50,0 8.01,50,0</coordinates></LineString>
</Placemark></Folder>
</Document></kml>"""


def test_kml_gives_a_table_for_each_folder_with_its_extended_data():
    wide = KML.format("").replace("UTF-8", "UTF-16").encode("utf-16")
    reading = read({"map.kmz": zipped({"doc.kml": wide, "files/icon.png": "x"}), "d.csv": DEMAND})
    assert (optimum(reading), reading.instance.links[0].metadata) == (13, {"Name": "Bypass"})
    assert ([table.name for table in reading.tables[:2]], reading.warnings) == (["Sites", "Schemes"], [])
    beside = read(
        {
            "all.zip": zipped(
                {
                    "l.csv": LINKS,
                    "n.csv": "id,x,y\nP,0,0\nQ,1,0\nR,2,0\n",
                    "d.csv": DEMAND,
                    "map.kml": KML.format(""),
                }
            )
        }
    )
    assert (optimum(beside), "a picture of it" in warned(beside)) == (44, True)


def test_kml_keeps_its_own_titles_and_their_units():
    text = KML.format("").replace("build_cost", "Capital cost (£m)").replace('"time"', '"Time (min)"')
    reading = read({"map.kml": text, "d.csv": DEMAND})
    units = reading.document["units"]
    assert (reading.instance.links[0].build_cost, reading.instance.links[0].unit_cost) == (7, 1.5)
    assert (units["currency"], units["build_cost_scale"], units["unit_cost"]) == ("£", 1e6, "min")


NODES = {1: (8, 50), 2: (8.01, 50), 3: (8.02, 50), 4: (8.01, 50.01)}
WAYS = [
    ([3, 2, 1], {"highway": "primary", "oneway": "-1"}),
    ([2, 4], {"highway": "service"}),
    ([1, 4], {"waterway": "ditch"}),
]


def osm_xml():
    nodes = "".join(
        f'<node id="-{n}" lon="{x}" lat="{y}"><tag k="name" v="N{n}"/></node>' for n, (x, y) in NODES.items()
    )
    ways = "".join(
        f'<way id="-{k}">'
        + "".join(f'<nd ref="-{n}"/>' for n in refs)
        + "".join(f'<tag k="{a}" v="{b}"/>' for a, b in tags.items())
        + "</way>"
        for k, (refs, tags) in enumerate(WAYS, 1)
    )
    return f'<?xml version="1.0"?>\n<osm version="0.6">{nodes}{ways}</osm>'


def osm_pbf():
    def varint(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + varint(n >> 7)

    def deltas(numbers):
        return b"".join(varint(2 * d if d >= 0 else -2 * d - 1) for d in np.diff([0, *numbers]).tolist())

    def field(key, value):
        return (
            varint(8 * key) + varint(value)
            if isinstance(value, int)
            else varint(8 * key + 2) + varint(len(value)) + value
        )

    def block(kind, body):
        blob = field(1, body)
        header = field(1, kind) + field(3, len(blob))
        return struct.pack(">I", len(header)) + header + blob

    words = ["", *dict.fromkeys(word for _, tags in WAYS for pair in tags.items() for word in pair)]
    lon, lat = ([round(point[axis] * 1e7) for point in NODES.values()] for axis in (0, 1))
    dense = field(2, field(1, deltas(NODES)) + field(8, deltas(lat)) + field(9, deltas(lon)))
    ways = b"".join(
        field(
            3,
            field(1, k)
            + field(2, bytes(map(words.index, tags)))
            + field(3, bytes(map(words.index, tags.values())))
            + field(8, deltas(refs)),
        )
        for k, (refs, tags) in enumerate(WAYS, 1)
    )
    strings = field(1, b"".join(field(1, word.encode()) for word in words))
    return block(b"OSMHeader", field(4, b"OsmSchema-V0.6")) + block(
        b"OSMData", strings + field(2, dense) + field(2, ways)
    )


@pytest.mark.parametrize(
    ("name", "data", "pair"), [("a.osm", osm_xml, "N1,-4"), ("a.osm.pbf", osm_pbf, "1,4")]
)
def test_openstreetmap_gives_its_roads_and_the_nodes_that_demand_names(name, data, pair):
    reading = read({name: data(), "d.csv": f"origin,destination,amount\n{pair},1\n"}, **BY_LENGTH)
    assert optimum(reading) == pytest.approx(0.7147 + 1.1120, abs=1e-3)
    assert (len(reading.instance.nodes), [link.directed for link in reading.instance.links]) == (
        4,
        [True, True, False],
    )
    assert "2 ways with a `highway` tag, and not the 1 other" in said(reading)


def parquet(columns, geo=None):
    kinds = {
        str: DataType.string(),
        bytes: DataType.binary(),
        int: DataType.int64(),
        float: DataType.float64(),
    }
    arrays = {title: Array(cells, kinds[type(cells[0])]) for title, cells in columns.items()}
    about = {"geo": json.dumps({"primary_column": "shape", "columns": {"shape": geo}})} if geo else None
    write_parquet(
        Table.from_pydict(arrays),
        buffer := io.BytesIO(),
        key_value_metadata=about,
        compression="zstd(1)",
        skip_arrow_metadata=True,
    )
    return buffer.getvalue()


def test_parquet_and_geoparquet_are_tables_and_layers():
    geo = {"encoding": "WKB", "crs": {"id": {"authority": "EPSG", "code": 27700}}}
    streets, sites = (shapely.to_wkb(shapely.from_wkt(shapes)).tolist() for shapes in (STREETS, SITES))
    files = {
        "streets.parquet": parquet({"project": [2**60 + 1, None], "shape": streets}, geo),
        "sites.parquet": parquet({"id": ["P", "R"], "shape": sites}, geo),
        "od.parquet": parquet({"origin": ["P"], "destination": ["R"], "trips": [4.0]}),
    }
    instance = (reading := read(files, build_per_length=1)).instance
    assert (optimum(reading), instance.crs, instance.links[0].project) == (3000, "EPSG:27700", str(2**60 + 1))
    assert "od.parquet: it is damaged" in str(refusal(files | {"od.parquet": files["od.parquet"][:-20]}))


def test_a_json_list_of_rows_is_a_table():
    records = json.dumps(
        [dict(zip(ENDS, row, strict=True), note=float("nan")) for row in zip(*ENDS.values(), strict=True)]
    )
    lists = '[["origin", "destination", "amount"], ["P", "R", 4]]'
    assert optimum(read({"l.json": records, "d.json": lists})) == 44
    assert "d.json, row 2, column 'amount'" in str(
        refusal({"l.json": records, "d.json": lists.replace("4", '"x"')})
    )
    assert "not a finite number" in str(
        refusal({"l.json": records, "d.json": lists.replace("4", "Infinity")})
    )
    assert "d.json, row 2: each row must be a list of 3" in str(refusal({"d.json": lists.replace(", 4", "")}))


@pytest.mark.parametrize(
    ("format", "files"),
    [
        (
            "GTFS",
            {
                "stops.txt": "stop_id,stop_lat,stop_lon\n1,50,8\n",
                "trips.txt": "trip_id\n1\n",
                "stop_times.txt": "trip_id,stop_id\n1,1\n",
            },
        ),
        ("PyPSA", {"buses.csv": "name,x,y\na,0,0\n", "network.csv": "name,pypsa_version\nn,1.0\n"}),
        ("PyPSA", {"buses.csv": "name,x,y\na,0,0\n", "loads.csv": "name,bus,p_set\nl,a,5\n"}),
        ("EPANET or SWMM", {"net.inp": "[TITLE]\n"}),
    ],
)
def test_a_set_of_files_that_is_not_read_is_refused_by_its_name(format, files):
    assert f"the {format} format is not read" in str(refusal({"a.zip": zipped(files)}))
