"""GIS layers, read by GDAL; and GeoPackage, written by it.

GDAL follows references to other files and to URLs. So it keeps only the drivers for the formats given, sees
files only under names chosen here, and gets a database only once that holds nothing but plain tables.
"""

import importlib
import json
import os
import re
import sqlite3
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from typing import Any

_DRIVERS = {
    **dict.fromkeys((".gpkg", ".sqlite"), ("GPKG", "SQLite")),
    **dict.fromkeys((".shp", ".dbf"), ("ESRI Shapefile",)),
    **dict.fromkeys((".osm", ".pbf"), ("OSM",)),
    ".fgb": ("FlatGeobuf",),
    ".kml": ("LIBKML",),
    ".gdb": ("OpenFileGDB",),
}
_OPTIONS = {
    # A field of 19 digits may hold whole numbers that a float would round.
    **{suffix: {"ADJUST_TYPE": "YES"} for suffix in (".shp", ".dbf")},
    # An editor saves ids that are negative, and not in order.
    **{suffix: {"CONFIG_FILE": "osm.ini", "USE_CUSTOM_INDEXING": "NO"} for suffix in (".osm", ".pbf")},
}
_SETTINGS = {
    "PROJ_NETWORK": "OFF",
    "GDAL_DRIVER_PATH": "disable",
    "GDAL_PAM_ENABLED": "NO",
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "OGR_SQLITE_STATIC_VIRTUAL_OGR": "NO",
    "SQLITE_LIST_ALL_TABLES": "YES",
    "SHAPE_RESTORE_SHX": "YES",
    "LIBKML_EXTERNAL_STYLE": "NO",
    "LIBKML_LAUNDER_FIELD_NAMES": "NO",
    "LIBKML_RESOLVE_STYLE": "NO",
    "LIBKML_READ_GROUND_OVERLAY": "NO",
}
_PLAIN = re.compile(r"CREATE (TABLE|INDEX|UNIQUE INDEX)\b", re.IGNORECASE)
_BOOKKEEPING = re.compile(
    r"(sqlite|gpkg|rtree|idx|spatialite|spatial_ref|sql_statements|(views_|virts_)?geometry_columns|"
    r"data_licenses|layer_styles|qgis_projects|ogr_empty)(_|$)",
    re.IGNORECASE,
)
_AEQUILIBRAE_NETWORK = ("links", "nodes", "zones")
_KML_STYLING = (
    "timestamp",
    "begin",
    "end",
    "altitudeMode",
    "tessellate",
    "extrude",
    "visibility",
    "drawOrder",
    "icon",
)
# A network is made of the ways that have the first of these tags that any has.
_OSM_NETWORKS = ("highway", "railway", "power", "waterway")
_OSM_SETTINGS = """[general]
attribute_name_laundering=no
report_all_nodes=yes
closed_ways_are_polygons=building,landuse,leisure,natural,amenity,boundary
[points]
osm_id=yes
attributes=name
other_tags=no
[lines]
osm_id=yes
attributes=name,{}
other_tags=no
"""
Layer = dict[str, Any]


def run(task: str, **arguments: Any) -> Any:
    os.environ.update(_SETTINGS)
    import pyogrio

    suffixes = [next(iter(own["parts"])) for own in arguments["datasets"]] if task == "read" else [".gpkg"]
    drivers = {"MEM", *(name for suffix in suffixes for name in _DRIVERS[suffix])}
    others = [name for name in pyogrio.list_drivers() if name not in drivers]
    pyogrio.set_gdal_config_options({"GDAL_SKIP": ",".join(others)})
    importlib.import_module("pyogrio._ogr")._register_drivers()
    if set(pyogrio.list_drivers()) - drivers:
        raise UserWarning("this installation of GDAL cannot be confined to the formats that are read")
    return _read(**arguments) if task == "read" else _write(**arguments)


def _read(
    datasets: list[dict[str, Any]], reference: str, most: dict[str, int], tags: list[str]
) -> list[list[Layer]]:
    """`reference` matches a coordinate system that names a file. `most` is spent as layers are read."""
    Path("osm.ini").write_text(_OSM_SETTINGS.format(",".join([*_OSM_NETWORKS, *tags])))
    found = []
    for number, dataset in enumerate(datasets):
        paths = [Path(f"{number}{suffix}") for suffix in dataset["parts"]]
        for path, data in zip(paths, dataset["parts"].values(), strict=True):
            if path.suffix == ".gdb":
                path.mkdir()
            else:
                path.write_bytes(data)
        try:
            skipped = (
                _leave_plain_tables(paths[0], reference) if paths[0].suffix in (".gpkg", ".sqlite") else []
            )
            found.append([*_layers(paths[0], dataset["encoding"], most), *({"view": v} for v in skipped)])
        except UserWarning as refusal:
            raise UserWarning(refusal.args[0], dataset["name"], *refusal.args[1:]) from None
        except UnicodeError:
            raise UserWarning("its text is in another encoding: give --encoding", dataset["name"]) from None
        except Exception:
            raise UserWarning("it is damaged or cut short: export it again", dataset["name"]) from None
    return found


def _leave_plain_tables(path: Path, reference: str) -> list[str]:
    """Views, triggers and virtual tables can run code that opens files. Returns the layers lost."""
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        schema = database.execute("SELECT rowid, type, name, sql FROM sqlite_master").fetchall()
        database.execute("PRAGMA writable_schema = ON")
        active = [(row, name) for row, _, name, sql in schema if sql and not _PLAIN.match(sql)]
        database.executemany("DELETE FROM sqlite_master WHERE rowid = ?", [(row,) for row, _ in active])
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.create_function("names_a_file", 1, lambda text: bool(re.search(reference, str(text))))
        tables = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        for table in tables:
            # This fails on a column that is computed by one of GDAL's functions.
            columns = database.execute(f"SELECT * FROM {_quoted(table)} LIMIT 0").description
            for column in (_quoted(c[0]) for c in columns if table.lower().endswith("spatial_ref_sys")):
                database.execute(f"UPDATE {_quoted(table)} SET {column} = '' WHERE names_a_file({column})")
        listing = "gpkg_contents" in tables and database.execute("SELECT table_name FROM gpkg_contents")
        layers = {name for (name,) in listing or ()}
    return [name for _, name in active if name in layers]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _layers(path: Path, encoding: str | None, most: dict[str, int]) -> list[Layer]:
    import pyogrio

    names = [name for name, _ in pyogrio.list_layers(path) if not _BOOKKEEPING.match(name)]
    if "attributes_documentation" in names:
        names = [name for name in names if name in _AEQUILIBRAE_NETWORK]
    is_osm = path.suffix in (".osm", ".pbf")
    layers = [_layer(path, name, encoding, most) for name in (["lines", "points"] if is_osm else names)]
    for layer in layers:
        layer["is_alone"] = len(layers) == 1
        for title in _KML_STYLING if path.suffix == ".kml" else ():
            if title not in ("begin", "end") or not any(layer["columns"].get(title, ())):
                layer["columns"].pop(title, None)
    if is_osm:
        _keep_one_network(layers[0])
    return layers


def _layer(path: Path, name: str, encoding: str | None, most: dict[str, int]) -> Layer:
    import pyogrio

    options: dict[str, Any] = {"layer": name, "encoding": encoding, **_OPTIONS.get(path.suffix, {})}
    info = pyogrio.read_info(path, force_feature_count=True, **options)
    most["cells"] -= info["features"] * (len(info["fields"]) + 1)
    if info["features"] > most["rows"]:
        raise UserWarning(f"a layer is past the limit of {most['rows']:,} rows", "past_limit")
    if most["cells"] < 0:
        raise UserWarning(
            "its layers are past the limit on cells: drop unused rows and columns", "past_limit"
        )
    about, keys, shapes, values = pyogrio.raw.read(path, return_fids=True, datetime_as_string=True, **options)
    columns = {str(title): column.tolist() for title, column in zip(about["fields"], values, strict=True)}
    for title, kind, column in zip(columns, about["dtypes"], values, strict=True):
        # Whole numbers beside a blank come as floats, so long ones are read again without the blanks.
        if kind == "int64" and column.dtype.kind == "f" and (abs(column) >= 2**53).any():
            _, own, _, (exact,) = pyogrio.raw.read(
                path,
                columns=[title],
                where=f"{_quoted(title)} IS NOT NULL",
                read_geometry=False,
                return_fids=True,
                **options,
            )
            columns[title] = list(
                map(dict(zip(own.tolist(), exact.tolist(), strict=True)).get, keys.tolist())
            )
    key, is_count = info["fid_column"], keys.tolist() == list(range(1, len(keys) + 1))
    if key and key != "ogc_fid" and not (is_count and key.lower() in ("fid", "objectid", "pk_uid")):
        columns = {key: keys.tolist()} | columns
    most["characters"] -= sum(len(c) for cells in columns.values() for c in cells if isinstance(c, str))
    if most["characters"] < 0:
        raise UserWarning("its text is past the limit on the size of files", "past_limit")
    shapes = None if shapes is None else _as_geojson(shapes)
    return {"name": name, "crs": about["crs"], "rows": len(keys), "columns": columns, "shapes": shapes}


def _keep_one_network(ways: Layer) -> None:
    columns = ways["columns"]
    if tag := next((tag for tag in _OSM_NETWORKS if any(columns[tag])), None):
        kept = [row for row, value in enumerate(columns[tag]) if value]
        ways.update(tag=tag, others=ways["rows"] - len(kept), rows=len(kept))
        ways["shapes"] = [ways["shapes"][row] for row in kept]
        columns = {title: [cells[row] for row in kept] for title, cells in columns.items()}
    ways["columns"] = {title: cells for title, cells in columns.items() if any(cells)}


def _as_geojson(blobs: Any) -> list[dict[str, Any] | None]:
    """Plain lines and points are the bulk of any map, and are spared the way through text."""
    import numpy as np
    import shapely

    shapes = shapely.from_wkb(blobs, on_invalid="fix")
    # Many layers have heights that are all 0, or not filled in.
    heights = shapely.get_coordinates(shapes, include_z=True)[:, 2]
    has_heights = bool(np.nan_to_num(heights).any())
    if not np.isnan(heights).all():
        shapes = (
            shapely.transform(shapely.force_3d(shapes), np.nan_to_num, include_z=True)
            if has_heights
            else shapely.force_2d(shapes)
        )
    kinds = np.where(shapely.is_empty(shapes), -1, shapely.get_type_id(shapes))
    is_plain = np.isin(kinds, (shapely.GeometryType.POINT, shapely.GeometryType.LINESTRING))
    positions = shapely.get_coordinates(shapes[is_plain], include_z=has_heights).tolist()
    ends = shapely.get_num_coordinates(shapes[is_plain]).cumsum().tolist()
    plain = (
        {"type": "LineString", "coordinates": positions[a:b]}
        if kind
        else {"type": "Point", "coordinates": positions[a]}
        for kind, (a, b) in zip(kinds[is_plain].tolist(), pairwise([0, *ends]), strict=True)
    )
    others = (text and json.loads(text) for text in shapely.to_geojson(shapes[~is_plain]))
    return [next(plain if own else others) for own in is_plain.tolist()]


def _write(layers: list[Layer], crs: str | None, about: dict[str, str]) -> bytes:
    import numpy as np
    import pyogrio
    import shapely

    path = Path("design.gpkg")
    for layer in layers:
        make = shapely.Point if layer["type"] == "Point" else shapely.LineString
        shapes = shapely.to_wkb(
            np.array([shape and make([p[:2] for p in shape]) for shape in layer["shapes"]], object)
        )
        values, blanks = [], []
        for kind, cells in layer["columns"].values():
            blanks.append(np.array([cell is None for cell in cells], bool))
            values.append(np.array(cells if kind == "object" else [cell or 0 for cell in cells], kind))
        pyogrio.raw.write(
            *(path, shapes, values, list(layer["columns"]), blanks, layer["name"], "GPKG", layer["type"]),
            crs=crs,
            dataset_metadata=about,
            dataset_options={"VERSION": "1.2"},  # Older readers warn of anything later.
        )
    return path.read_bytes()
