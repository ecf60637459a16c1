"""Formats that are known but not read, so that a refusal can name them."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

_LAYER = "save it as GeoPackage or GeoJSON, as with QGIS or ogr2ogr"
_TABLE = "export it as CSV"
_MATRIX = "export it as OMX or CSV"
_ARCHIVE = "unpack it, or pack it as a zip"
_NO_DATA = "give the tables or layers themselves"
XML_OPENING = rb"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?"
_SECTIONS = rb"(?i:(;[^\n]*\n|\s)*\[(TITLE|JUNCTIONS|OPTIONS|RESERVOIRS|PIPES)\][ \t]*\r?\n)"

# The format, what to do, how its content starts, and its suffixes.
_FORMATS: tuple[tuple[str, str, bytes | None, str], ...] = (
    ("Arrow (Feather)", _TABLE, rb"ARROW1\0", ".arrow .feather"),
    ("GPX", _LAYER, XML_OPENING + rb"gpx\b", ".gpx"),
    ("GML", f"{_LAYER}; or a graph as GraphML", XML_OPENING + rb"FeatureCollection\b|\s*graph\s*\[", ".gml"),
    ("GDAL VRT", _LAYER, XML_OPENING + rb"(OGRVRTDataSource|VRTDataset)\b", ".vrt"),
    ("GDALG", _LAYER, rb'\s*\{[^{}]*"gdal_streamed_alg"', ""),
    ("TopoJSON", _LAYER, rb'\s*\{\s*"type"\s*:\s*"Topology"', ".topojson"),
    ("Esri JSON", _LAYER, rb'\s*\{(?s:.*)"geometryType"\s*:\s*"esriGeometry', ""),
    ("GeoJSON sequence", _LAYER, rb'\x1e\{|\{\s*"type"\s*:\s*"Feature".*\}\r?\n\{', ".geojsonl .geojsons"),
    ("MapInfo", _LAYER, rb"(?i:!table\s+!version|version\s+\d+\s+charset)", ".mif .mid"),
    ("DXF", _LAYER, rb"\s*0\s+SECTION\s+2\s", ".dxf"),
    ("DWG", _LAYER, rb"AC10\d\d\0", ".dwg"),
    ("QGIS project", _NO_DATA, XML_OPENING + rb"qgis\b", ".qgs .qgz"),
    ("SNDlib XML", "use the native format", XML_OPENING + rb"network[^>]*sndlib", ""),
    ("MATSim", f"{_TABLE} or a shapefile", XML_OPENING + rb"(network|population|plans)\b", ""),
    ("SUMO", f"{_TABLE} or GeoJSON", XML_OPENING + rb"net\b", ""),
    ("GEXF", "save it as GraphML", XML_OPENING + rb"gexf\b", ".gexf"),
    ("Pajek", "save it as GraphML", rb"(?i:\s*\*vertices\s+\d)", ""),
    ("Graphviz", "save it as GraphML", rb"\s*(strict\s+)?(di)?graph\b[^\n,;]*\{", ".dot .gv"),
    ("Excel 2003 XML", "save it as .xlsx", XML_OPENING + rb"Workbook\b", ""),
    ("HTML", f"{_TABLE} or .xlsx", rb"(?i:\s*<(!doctype html|html|table)\b)", ".html .htm"),
    ("XML", f"{_TABLE}, GeoJSON or GraphML", rb"\s*<\?xml\b", ".xml"),
    (
        "Visum $E or binary matrix",
        "export it as $O, $V or OMX",
        rb"\$(E[MNR]*\s*(;|\r?\n))|.{0,2}\$B[IKL]",
        "",
    ),
    ("EPANET or SWMM", "export its pipes and junctions as layers or CSV", _SECTIONS, ".inp"),
    ("MATPOWER", _TABLE, rb"(%.*\r?\n|\s)*function mpc\b", ""),
    ("Overpass JSON", "ask for XML, or export GeoJSON", rb'\s*\{[^{}]*"generator"\s*:\s*"Overpass', ""),
    ("JSON Lines", "save the rows as one JSON list, or as CSV", rb'\{".*\}\r?\n\{"', ".jsonl .ndjson"),
    ("Visum version", "save the network as a .net file", None, ".ver"),
    ("Emme", "export a shapefile, and OMX", rb"(c .*\r?\n)*t (nodes|links|matrices)\b", ".emx"),
    ("TransCAD", "export a shapefile, and OMX", None, ".dbd .cdf"),
    ("Cube, TransCAD or MATLAB matrix", _MATRIX, rb"MATLAB \d", ".mat .mtx"),
    ("AequilibraE matrix", _MATRIX, None, ".aem"),
    ("Access", _TABLE, rb"\0\x01\0\0Standard (Jet|ACE)", ".mdb .accdb"),
    ("NetCDF", _TABLE, rb"CDF[\x01\x02\x05]", ".nc"),
    ("NumPy", _TABLE, rb"\x93NUMPY", ".npy .npz"),
    ("Python pickle", _TABLE, None, ".pkl .pickle .gpickle"),
    ("R data", _TABLE, rb"RDX[23]\n", ".rds .rdata"),
    ("Apple Numbers", "export it as .xlsx", None, ".numbers"),
    ("Word", _NO_DATA, None, ".docx .doc"),
    ("PDF", _NO_DATA, rb"%PDF-\d", ".pdf"),
    ("TIFF", _NO_DATA, rb"II\*\0|MM\0\*", ".tif .tiff"),
    ("7z", _ARCHIVE, rb"7z\xbc\xaf", ".7z"),
    ("RAR", _ARCHIVE, rb"Rar!\x1a", ".rar"),
    ("bzip2", _ARCHIVE, rb"BZh\d1AY", ".bz2"),
    ("xz", _ARCHIVE, rb"\xfd7zXZ", ".xz"),
    ("Zstandard", _ARCHIVE, rb"\x28\xb5\x2f\xfd", ".zst"),
    ("tar", _ARCHIVE, rb"(?s:.{257})ustar[\0 ]", ".tar .tgz"),
)


def refusal_by_content(data: bytes) -> str | None:
    head = data[:2000].removeprefix(b"\xef\xbb\xbf")
    found = (_refusal(name, advice) for name, advice, start, _ in _FORMATS if start and re.match(start, head))
    return next(found, None)


def refusal_by_name(*paths: str) -> str | None:
    suffixes = {PurePosixPath(path.lower()).suffix for path in paths}
    found = (_refusal(name, advice) for name, advice, _, own in _FORMATS if suffixes & set(own.split()))
    return next(found, None)


def refusal_of_a_set(files: Mapping[str, bytes]) -> str | None:
    """Some formats are a folder of tables, which would be misread one by one."""
    headers = {
        PurePosixPath(name.lower()).name: data[:2000].partition(b"\n")[0] for name, data in files.items()
    }
    advice = "give a table of links, with `from` and `to`, and one of demand"
    if "stop_times.txt" in headers and headers.keys() & {"stops.txt", "trips.txt"}:
        return _refusal("GTFS", f"it holds timetables, and no demand or costs; {advice}")
    marks = (re.search(rb"pypsa_version|\bbus\b.*\bp_(nom|set)\b", header) for header in headers.values())
    if "buses.csv" in headers and ("snapshots.csv" in headers or any(marks)):
        return _refusal("PyPSA", f"power flow and dispatch are not modelled; {advice}")
    return None


def _refusal(name: str, advice: str) -> str:
    return f"the {name} format is not read: {advice}"
