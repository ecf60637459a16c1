"""The formats that GDAL reads: tables for each layer."""

import html
import re
from collections.abc import Sequence
from typing import Any

from solver.formats.maps.crs import NAMES_A_FILE
from solver.formats.native import run_apart
from solver.formats.parsers.dbase import settle_text
from solver.formats.parsers.features import layer_tables
from solver.formats.parsers.foreign import XML_OPENING
from solver.formats.report import Report, counted
from solver.formats.sources.openstreetmap import TAGS
from solver.formats.table import Table
from solver.formats.unpacking import SHAPEFILE_PARTS, File
from solver.model.faults import quoted

_SIDE_FILE = re.compile(
    r"\.(qix|sb[nx]|qpj|qmd|qml|fix|shp\.xml|(gpkg|sqlite3?|db)-(shm|wal))$", re.IGNORECASE
)
_FORMATS = {
    ".gpkg": "GeoPackage",
    ".sqlite": "SQLite",
    ".fgb": "FlatGeobuf",
    ".shp": "shapefile",
    ".dbf": "dBase",
    ".kml": "KML",
    ".osm": "OpenStreetMap",
    ".pbf": "OpenStreetMap",
    ".gdb": "file geodatabase",
}
_DATABASES = (".gpkg", ".sqlite")
_OPENINGS = {
    ".fgb": rb"fgb\x03fgb",
    ".kml": XML_OPENING + rb"kml\b",
    ".osm": XML_OPENING + rb"osm\b",
    ".pbf": rb"(?s:.{4})\n\tOSMHeader",
}
_GEODATABASE_PART = re.compile(r"(?i)(.*?)/?(a[0-9a-f]{8}\.gdbtabl[ex])")
_OTHER_GEODATABASE_PART = re.compile(
    r"(?i)(.*/)?(gdb|timestamps|a[0-9a-f]{8}\..*(gdbindexes|atx|spx|freelist|horizon)|.*\.lock)"
)
_DEFINITIONS = re.compile(rb"<!(DOCTYPE|ENTITY)")
# A geodatabase keeps its systems as WKT among the users' own text, so only the marks within WKT count.
_WKT_NAMES_A_FILE = re.compile(r"(?i)(proj|init|grids)\s*=|PROJ4|PARAMETERFILE|GEOIDMODEL")
# A shapefile cuts the names of its columns to ten letters.
_WHOLE_TITLES = {
    title[:10]: title
    for title in (
        *("from_node_id", "reverse_cost", "travel_time", "journey_time", "free_flow_time", "destination"),
        *("construction_cost", "capital_cost", "variable_cost", "unserved_cost", "is_centroid"),
        *("bidirectional", "opening_cost", "heat_demand", "allowed_uses", "reverse_unit_cost"),
        "cost_per_km",
    )
}


def is_layer_file(file: File) -> bool:
    is_part = file.suffix in SHAPEFILE_PARTS or bool(_SIDE_FILE.search(file.name))
    is_part |= bool(_GEODATABASE_PART.fullmatch(file.name) or _OTHER_GEODATABASE_PART.fullmatch(file.name))
    return is_part or _own_suffix(file) is not None


def _own_suffix(file: File) -> str | None:
    if file.data.startswith(b"SQLite format 3\0"):
        return ".gpkg" if file.data[68:70] == b"GP" or file.suffix == ".gpkg" else ".sqlite"
    head = file.data[:2000].removeprefix(b"\xef\xbb\xbf")
    if suffix := next((suffix for suffix, opening in _OPENINGS.items() if re.match(opening, head)), None):
        return suffix
    return ".shp" if file.data.startswith(b"\0\0\x27\x0a") and file.suffix != ".shx" else None


def parse_layers(files: Sequence[File], encoding: str | None, report: Report) -> list[Table]:
    datasets = _datasets(files, report)
    if not datasets:
        return []
    requests = [_request(file, parts, encoding, report) for file, parts in datasets]
    arguments = {"datasets": requests, "reference": NAMES_A_FILE.pattern, "most": report.room, "tags": TAGS}
    answers = run_apart("gdal", report.limits.file_bytes, task="read", **arguments)
    tables = []
    for (file, parts), layers in zip(datasets, answers, strict=True):
        found = [table for layer in layers for table in _tables(file, parts, layer, report)]
        if not found:
            report.warn(f"Skipped {file.name}, which has no layer with rows.")
        tables += found
    return tables


def _datasets(files: Sequence[File], report: Report) -> list[tuple[File, dict[str, bytes]]]:
    """Each file to open, and its parts by suffix, its own first."""
    sides = {(f.name.lower().removesuffix(f.suffix), f.suffix): f for f in files if not _own_suffix(f)}
    datasets = _geodatabases(files)
    for file in files:
        if suffix := _own_suffix(file):
            stem = file.name.lower().removesuffix(file.suffix)
            own = [sides.pop((stem, s)) for s in SHAPEFILE_PARTS if suffix == ".shp" and (stem, s) in sides]
            parts = {suffix: file.data} | {side.suffix: side.data for side in own}
            if suffix in _DATABASES:
                parts |= _latest_edits(file, suffix, sides.pop((stem, f"{file.suffix}-wal"), None), report)
            datasets.append((file, parts))
    for (stem, suffix), file in sides.items():
        if suffix == ".shp":
            report.stop("this is not the .shp file of a shapefile: export it again", file.name)
        elif suffix == ".dbf":
            page = sides.get((stem, ".cpg"))
            datasets.append((file, {".dbf": file.data} | ({".cpg": page.data} if page else {})))
        elif suffix in (".shx", ".prj"):
            report.stop("this is a part of a shapefile: add its .shp file", file.name)
        elif suffix.endswith("-wal") and file.data:
            report.warn(f"Skipped {file.name}: it holds the edits to a database that was not given.")
    return datasets


def _latest_edits(database: File, suffix: str, log: File | None, report: Report) -> dict[str, bytes]:
    """While a GIS has a database open, SQLite keeps what is saved in a write-ahead log beside it."""
    if log and log.data:
        report.note(f"{database.name} is still open elsewhere. Its latest edits were read from {log.name}.")
        return {f"{suffix}-wal": log.data}
    if log is None and database.data[18:20] == b"\2\2":
        report.warn(
            f"{database.name} may still be open in a GIS. If there is a file of that name with -wal at its "
            "end, it holds the latest edits: give it too, or close the layer first."
        )
    return {}


def _geodatabases(files: Sequence[File]) -> list[tuple[File, dict[str, bytes]]]:
    """Each is a folder, whose parts go by their paths within it."""
    folders: dict[str, tuple[File, dict[str, bytes]]] = {}
    for file in files:
        if match := _GEODATABASE_PART.fullmatch(file.name):
            whole = File(match[1] or "geodatabase", b"", file.folder), {".gdb": b""}
            folders.setdefault(match[1], whole)[1][f".gdb/{match[2].lower()}"] = file.data
    return list(folders.values())


def _request(file: File, parts: dict[str, bytes], encoding: str | None, report: Report) -> dict[str, Any]:
    suffix = next(iter(parts))
    if suffix == ".shp" and ".dbf" not in parts:
        report.warn(f"{file.name} came without its .dbf file, so it has no columns.")
    if _names_a_file(suffix, parts):
        report.stop("its coordinate system refers to other files: save it with an EPSG code", file.name)
    if suffix in (".kml", ".osm") and _DEFINITIONS.search(file.data):
        report.stop(f"{_FORMATS[suffix]} needs no entities: remove the DOCTYPE", file.name)
    encoding = settle_text(file, parts, encoding, report) if ".dbf" in parts else None
    given = {suffix: data for suffix, data in parts.items() if suffix != ".prj"}
    return {"name": file.name, "parts": given, "encoding": encoding}


def _names_a_file(suffix: str, parts: dict[str, bytes]) -> bool:
    """A database's systems are checked where it is opened, and a .prj file never reaches GDAL."""
    if suffix == ".fgb":
        header = parts[suffix][: 12 + int.from_bytes(parts[suffix][8:12], "little")]
        return bool(NAMES_A_FILE.search(header.decode("latin-1")))
    texts = (data.replace(b"\0", b"").decode("latin-1") for data in parts.values() if suffix == ".gdb")
    return any(_WKT_NAMES_A_FILE.search(html.unescape(text)) for text in texts)


def _tables(file: File, parts: dict[str, bytes], layer: dict[str, Any], report: Report) -> list[Table]:
    if "view" in layer:
        report.warn(f"Skipped {file.name}, layer {quoted(layer['view'])}: save a view as a layer of its own.")
        return []
    suffix = next(iter(parts))
    blank = Table(file.name, file.stem, _FORMATS[suffix], [], [], row_word="feature", crs=layer["crs"])
    blank.is_spare = suffix in (".kml", ".osm", ".pbf") and file.folder is not None
    if layer.get("others"):
        kept = f"{counted(layer['rows'], 'way')} with a `{layer['tag']}` tag"
        report.note(f"{file.name}: read the {kept}, and not the {layer['others']:,} others.")
    if suffix in (*_DATABASES, ".gdb") or (suffix == ".kml" and not layer["is_alone"]):
        blank.source, blank.name = f"{file.name}, layer {quoted(layer['name'])}", layer["name"]
    if ".prj" in parts:
        blank.crs = parts[".prj"].decode("utf-8-sig", "replace").strip() or None
    titles = [_WHOLE_TITLES.get(t.lower(), t) if ".dbf" in parts else t for t in layer["columns"]]
    return layer_tables(blank, titles, layer, report)
