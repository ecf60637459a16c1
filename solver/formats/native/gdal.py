"""GeoPackage, SpatiaLite, shapefiles and FlatGeobuf, read by GDAL; and GeoPackage, written by it.

GDAL follows references to other files and to URLs. So it keeps only the drivers for these formats, sees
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

_DRIVERS = ("GPKG", "SQLite", "ESRI Shapefile", "FlatGeobuf", "MEM")
_SETTINGS = {
    "PROJ_NETWORK": "OFF",
    "GDAL_DRIVER_PATH": "disable",
    "GDAL_PAM_ENABLED": "NO",
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "OGR_SQLITE_STATIC_VIRTUAL_OGR": "NO",
    "SQLITE_LIST_ALL_TABLES": "YES",
    "SHAPE_RESTORE_SHX": "YES",
}
_PLAIN = re.compile(r"CREATE (TABLE|INDEX|UNIQUE INDEX)\b", re.IGNORECASE)
_BOOKKEEPING = re.compile(
    r"(sqlite|gpkg|rtree|idx|spatialite|spatial_ref|sql_statements|(views_|virts_)?geometry_columns|"
    r"data_licenses|layer_styles|qgis_projects|ogr_empty)(_|$)",
    re.IGNORECASE,
)
_AEQUILIBRAE_NETWORK = ("links", "nodes", "zones")
Layer = dict[str, Any]


def run(task: str, **arguments: Any) -> Any:
    os.environ.update(_SETTINGS)
    import pyogrio

    others = [name for name in pyogrio.list_drivers() if name not in _DRIVERS]
    pyogrio.set_gdal_config_options({"GDAL_SKIP": ",".join(others)})
    importlib.import_module("pyogrio._ogr")._register_drivers()
    if set(pyogrio.list_drivers()) - set(_DRIVERS):
        raise UserWarning("this installation of GDAL cannot be confined to the formats that are read")
    return _read(**arguments) if task == "read" else _write(**arguments)


def _read(datasets: list[dict[str, Any]], reference: str, most: dict[str, int]) -> list[list[Layer]]:
    """`reference` matches a coordinate system that names a file. `most` is spent as layers are read."""
    found = []
    for number, dataset in enumerate(datasets):
        paths = [Path(f"{number}{suffix}") for suffix in dataset["parts"]]
        for path, data in zip(paths, dataset["parts"].values(), strict=True):
            path.write_bytes(data)
        try:
            skipped = _leave_plain_tables(paths[0], reference) if dataset["is_database"] else []
            found.append([*_layers(paths[0], dataset["encoding"], most), *({"view": v} for v in skipped)])
        except UserWarning as refusal:
            raise UserWarning(refusal.args[0], dataset["name"]) from None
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
    layers = []
    for name in names:
        info = pyogrio.read_info(path, name, encoding=encoding, force_feature_count=True)
        most["cells"] -= info["features"] * (len(info["fields"]) + 1)
        if info["features"] > most["rows"]:
            raise UserWarning(f"a layer is past the limit of {most['rows']:,} rows")
        if most["cells"] < 0:
            raise UserWarning("its layers are past the limit on cells: drop unused rows and columns")
        about, keys, shapes, values = pyogrio.raw.read(
            path, name, encoding=encoding, force_2d=True, return_fids=True, datetime_as_string=True
        )
        columns = {str(title): column.tolist() for title, column in zip(about["fields"], values, strict=True)}
        key, is_count = info["fid_column"], keys.tolist() == list(range(1, len(keys) + 1))
        if key and key != "ogc_fid" and not (is_count and key.lower() in ("fid", "objectid", "pk_uid")):
            columns = {key: keys.tolist()} | columns
        most["characters"] -= sum(len(c) for cells in columns.values() for c in cells if isinstance(c, str))
        if most["characters"] < 0:
            raise UserWarning("its text is past the limit on the size of files")
        shapes = None if shapes is None else _as_geojson(shapes)
        layers.append(
            {"name": name, "crs": about["crs"], "rows": len(keys), "columns": columns, "shapes": shapes}
        )
    return layers


def _as_geojson(blobs: Any) -> list[dict[str, Any] | None]:
    """Plain lines are the bulk of any map, and are spared the way through text."""
    import shapely

    shapes = shapely.from_wkb(blobs, on_invalid="fix")
    is_line = shapely.get_type_id(shapes) == shapely.GeometryType.LINESTRING
    positions = shapely.get_coordinates(shapes[is_line]).tolist()
    ends = shapely.get_num_coordinates(shapes[is_line]).cumsum().tolist()
    lines = ({"type": "LineString", "coordinates": positions[a:b]} for a, b in pairwise([0, *ends]))
    others = (text and json.loads(text) for text in shapely.to_geojson(shapes[~is_line]))
    return [next(lines if plain else others) for plain in is_line.tolist()]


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
