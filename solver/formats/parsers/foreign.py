"""Formats that are known but not read, so that a refusal can name them."""

import re
from pathlib import PurePosixPath

_LAYER = "save it as GeoPackage or GeoJSON, as with QGIS or ogr2ogr"
_TABLE = "export it as CSV"
_MATRIX = "export it as OMX or CSV"
_ARCHIVE = "unpack it, or pack it as a zip"
_NO_DATA = "give the tables or layers themselves"
_XML = rb"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?"

# The format, what to do, how its content starts, and its suffixes.
_FORMATS: tuple[tuple[str, str, bytes | None, str], ...] = (
    ("Parquet", f"{_TABLE} or GeoPackage", rb"PAR1\x15", ".parquet .geoparquet"),
    ("Arrow (Feather)", _TABLE, rb"ARROW1\0", ".arrow .feather"),
    ("OpenStreetMap PBF", _LAYER, rb"(?s:.{4})\n\tOSMHeader", ".pbf"),
    ("OpenStreetMap XML", _LAYER, _XML + rb"osm\b", ".osm"),
    ("KML", _LAYER, _XML + rb"kml\b", ".kml .kmz"),
    ("GPX", _LAYER, _XML + rb"gpx\b", ".gpx"),
    ("GML", f"{_LAYER}; or a graph as GraphML", _XML + rb"FeatureCollection\b|\s*graph\s*\[", ".gml"),
    ("GDAL VRT", _LAYER, _XML + rb"(OGRVRTDataSource|VRTDataset)\b", ".vrt"),
    ("GDALG", _LAYER, rb'\s*\{[^{}]*"gdal_streamed_alg"', ""),
    ("TopoJSON", _LAYER, rb'\s*\{\s*"type"\s*:\s*"Topology"', ".topojson"),
    ("Esri JSON", _LAYER, rb'\s*\{(?s:.*)"geometryType"\s*:\s*"esriGeometry', ""),
    ("GeoJSON sequence", _LAYER, rb'\x1e\{|\{\s*"type"\s*:\s*"Feature".*\}\r?\n\{', ".geojsonl .geojsons"),
    ("Esri file geodatabase", _LAYER, None, ".gdb .gdbtable .gdbtablx"),
    ("MapInfo", _LAYER, rb"(?i:!table\s+!version|version\s+\d+\s+charset)", ".mif .mid"),
    ("DXF", _LAYER, rb"\s*0\s+SECTION\s+2\s", ".dxf"),
    ("DWG", _LAYER, rb"AC10\d\d\0", ".dwg"),
    ("QGIS project", _NO_DATA, _XML + rb"qgis\b", ".qgs .qgz"),
    ("SNDlib XML", "use the native format", _XML + rb"network[^>]*sndlib", ""),
    ("MATSim", f"{_TABLE} or a shapefile", _XML + rb"(network|population|plans)\b", ""),
    ("SUMO", f"{_TABLE} or GeoJSON", _XML + rb"net\b", ""),
    ("GEXF", "save it as GraphML", _XML + rb"gexf\b", ".gexf"),
    ("Pajek", "save it as GraphML", rb"(?i:\s*\*vertices\s+\d)", ""),
    ("Graphviz", "save it as GraphML", rb"\s*(strict\s+)?(di)?graph\b[^\n,;]*\{", ".dot .gv"),
    ("Excel 2003 XML", "save it as .xlsx", _XML + rb"Workbook\b", ""),
    ("HTML", f"{_TABLE} or .xlsx", rb"(?i:\s*<(!doctype html|html|table)\b)", ".html .htm"),
    ("XML", f"{_TABLE}, GeoJSON or GraphML", rb"\s*<\?xml\b", ".xml"),
    ("Visum matrix", _MATRIX, rb"\$[VOEB][MNR]*\s*(;|\r?\n)", ".fma"),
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


def _refusal(name: str, advice: str) -> str:
    return f"the {name} format is not read: {advice}"
