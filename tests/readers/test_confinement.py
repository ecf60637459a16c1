"""A file makes no library read another file or open a connection, and cannot exhaust the caller.

The other file and the server are the tests' own.
"""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer

import h5py
import psutil
import pyogrio
import pytest

from solver.formats.maps.crs import known_system
from solver.model.limits import Limits
from tests.readers.layers import STREETS, edit_database, ods, omx, write_layer
from tests.readers.reading import DEMAND, LINKS, read, refusal, said, warned
from tests.readers.samples import collection, feature
from tests.readers.test_import_route import post
from tests.readers.test_more_formats import KML

SETTINGS = {"build_per_length": 1, "uniform_demand": 1}


@pytest.fixture
def server():
    """Its `asked` lists the paths that were requested."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.url = [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield running
        running.shutdown()


@pytest.fixture
def other_file(tmp_path):
    """A pipe, whose `was_opened` tells whether anything has begun to read it."""

    class Watched:
        path, was_opened = tmp_path / "other.csv", False

    def serve():
        while not done.wait(0.002):
            try:
                end = os.open(Watched.path, os.O_WRONLY | os.O_NONBLOCK)
                Watched.was_opened = True  # Before the close lets the reader go on.
                os.close(end)
            except OSError:  # There is no reader.
                pass

    os.mkfifo(Watched.path)
    done = threading.Event()
    (thread := threading.Thread(target=serve)).start()
    yield Watched
    done.set()
    thread.join()


def vrt(source):
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
    return f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"


def test_gdal_by_itself_does_follow_references_to_the_server_and_the_file(server, other_file):
    for source in (f"{server.url}/a.json", other_file.path):
        with pytest.raises(Exception, match=r"."):
            pyogrio.raw.read(vrt(source).encode())
    assert (server.asked[:1], other_file.was_opened) == (["/a.json"], True)


@pytest.mark.parametrize(
    ("name", "opening"), [("a.vrt", b""), ("a.shp", b""), ("a.dbf", b""), ("a.gpkg", b"SQLite format 3\0")]
)
def test_a_virtual_layer_is_refused_whatever_it_is_called(name, opening, server):
    assert name in str(refusal({name: opening + vrt(f"{server.url}/a.json").encode()}, **SETTINGS))
    assert not server.asked


def test_only_the_plain_tables_of_a_database_are_read(tmp_path, server, other_file):
    path = write_layer(tmp_path / "a.gpkg", STREETS, {"lanes": [1, 2]}, "streets")
    virtual = {
        "far": f"VirtualOGR(''{server.url}/a.json'')",
        "near": f"VirtualText(''{other_file.path}'', UTF-8)",
    }
    script = f"""
        CREATE VIEW seen AS SELECT ogr_geocode('x', 'name', 'QUERY_TEMPLATE={server.url}/%s') AS a;
        INSERT INTO gpkg_contents (table_name, data_type)
            VALUES ('seen', 'attributes'), ('far', 'attributes');
        UPDATE gpkg_spatial_ref_sys SET organization = '{server.url}/', definition =
            'PROJCS["a",GEOGCS["b",DATUM["c",SPHEROID["d",6378137,298]],PRIMEM["e",0],UNIT["f",0.01745]],'
            || 'PROJECTION["custom_proj4"],UNIT["metre",1],EXTENSION["PROJ4","+init={other_file.path}:1"]]';
        PRAGMA writable_schema = ON;
    """
    for name, module in virtual.items():
        sql = f"CREATE VIRTUAL TABLE {name} USING {module}"
        script += f"INSERT INTO sqlite_master VALUES ('table', '{name}', '{name}', 0, '{sql}');"
    reading = read({"a.gpkg": edit_database(path, script)}, **SETTINGS)
    assert (len(reading.instance.links), server.asked, other_file.was_opened) == (2, [], False)
    assert "layer 'seen'" in warned(reading)


def test_a_coordinate_system_cannot_name_a_file_or_an_address(server, other_file):
    wkt = 'GEOGCS["a",DATUM["b",SPHEROID["c",6378137,298],EXTENSION["PROJ4_GRIDS","{}"]],'
    wkt += 'PRIMEM["d",0],UNIT["e",0.01745]]'
    for place in (other_file.path, f"{server.url}/grid.tif"):
        for name in (
            place,
            f"+init={place}:1",
            f"+proj=longlat +ellps=GRS80 +nadgrids={place}",
            wkt.format(place),
        ):
            crs = {"type": "name", "properties": {"name": str(name)}}
            text = collection(feature("LineString", [[0, 0], [3, 4]]), crs=crs)
            assert "is not known. Give --crs" in warned(read({"a.json": text}, **SETTINGS))
    assert (server.asked, other_file.was_opened) == ([], False)
    assert known_system("+proj=utm +zone=32 +datum=WGS84 +units=m +no_defs") is not None


def test_graphml_loads_no_entity_and_no_definition(server, other_file):
    graph = '<graphml><graph edgedefault="undirected"><edge source="P" target="R">{}</edge></graph></graphml>'
    entities = (
        f'<!DOCTYPE g [<!ENTITY a SYSTEM "{other_file.path.as_uri()}"><!ENTITY b SYSTEM "{server.url}">]>'
    )
    assert "needs no entities" in str(refusal({"g.graphml": entities + graph.format("&a;&b;")}, **SETTINGS))
    named = f'<!DOCTYPE graphml SYSTEM "{server.url}/g.dtd">' + graph.format("")
    assert "GraphML" in said(
        read({"g.graphml": named, "d.csv": DEMAND}, build_per_length=0, unit_per_length=0)
    )
    assert (server.asked, other_file.was_opened) == ([], False)


@pytest.mark.parametrize("reference", ["link", "storage", "virtual"])
def test_omx_follows_no_reference_to_another_file(reference, other_file):
    def refer(file):
        if reference == "link":
            file["data/a"] = h5py.ExternalLink(str(other_file.path), "/a")
        elif reference == "storage":
            file.create_dataset("data/a", (2, 2), "u1", external=[(str(other_file.path), 0, 4)])
        else:
            layout = h5py.VirtualLayout((2, 2), "u1")
            layout[:] = h5py.VirtualSource(str(other_file.path), "a", (2, 2))
            file.create_virtual_dataset("data/a", layout)

    assert "a.omx: it refers to data kept elsewhere" in str(refusal({"l.csv": LINKS, "a.omx": omx(refer)}))
    assert not other_file.was_opened


def test_a_small_file_that_declares_a_great_deal_is_refused(tmp_path):
    huge = omx(lambda file: file.create_dataset("data/a", (10**6, 10**6), "f8", chunks=(100, 100)))
    assert "past the limit on cells" in str(refusal({"a.omx": huge}))
    cell = (
        '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16000"/>'
    )
    repeated = ods([f'<table:table-row table:number-rows-repeated="6000">{cell}</table:table-row>'])
    assert "unpacks to more than the limits allow" in str(refusal({"a.ods": repeated}))
    layer = write_layer(tmp_path / "a.fgb", STREETS, {"lanes": [1, 2]}).read_bytes()
    assert "past the limit of 1 rows" in str(refusal({"a.fgb": layer}, Limits(nodes=1, links=1, demands=1)))


def test_a_crash_in_a_library_costs_only_its_request(service, tmp_path):
    layer = {"a.fgb": write_layer(tmp_path / "a.fgb", STREETS, {"lanes": [1, 2]}).read_bytes()}

    def readers():
        for child in service.program.process.children(recursive=True):
            try:
                if any(part.endswith("gdal.py") for part in child.cmdline()):
                    yield child
            except psutil.Error:
                pass

    with ThreadPoolExecutor() as pool:
        doomed = pool.submit(post, service, layer, **SETTINGS)
        while not (reader := next(readers(), None)):
            assert not doomed.done()
            time.sleep(0.005)
        reader.send_signal(signal.SIGSEGV)
    assert (doomed.result().status_code, "a.fgb: it is damaged" in doomed.result().text) == (422, True)
    assert post(service, layer, **SETTINGS).json()["size"]["links"] == 2


def test_kml_follows_no_link_style_or_definition(server, other_file):
    links = "".join(
        f"<NetworkLink><Link><href>{place}</href></Link></NetworkLink>"
        f"<Placemark><styleUrl>{place}#a</styleUrl></Placemark>"
        for place in (f"{server.url}/a.kml", other_file.path)
    )
    assert len(read({"a.kml": KML.format(links), "d.csv": DEMAND}).instance.links) == 1
    named = KML.format("").replace("<kml", f'<!DOCTYPE kml SYSTEM "{server.url}/a.dtd"><kml')
    assert "remove the DOCTYPE" in str(refusal({"a.kml": named}))
    assert (server.asked, other_file.was_opened) == ([], False)
