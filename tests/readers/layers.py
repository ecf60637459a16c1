"""Files in the formats that native libraries read."""

import io
import sqlite3
import warnings
from contextlib import closing

import h5py
import numpy as np
import pyogrio
import shapely

from tests.readers.reading import zipped

STREETS = ["LINESTRING (430000 433000, 430300 433400)", "MULTILINESTRING ((430300 433400, 430400 433400))"]
SITES = ["POINT (430000 433000)", "POINT (430400 433400)"]


def write_layer(path, shapes, columns, layer=None, crs="EPSG:27700", **options):
    geometry = shapes and shapely.to_wkb(shapely.from_wkt(shapes))
    kind = shapes and ("Point" if shapes[0].startswith("POINT") else "Unknown")
    values = [np.array(cells, object if isinstance(cells[0], str) else None) for cells in columns.values()]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pyogrio.raw.write(
            path, geometry, values, list(columns), layer=layer, geometry_type=kind, crs=crs, **options
        )
    return path


def edit_database(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path.read_bytes()


def omx(edit):
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file.create_group("data")
        edit(file)
    return buffer.getvalue()


def ods(rows):
    """A cell is a text, a number, or its own XML."""

    def cell(value):
        if isinstance(value, str) and value.startswith("<"):
            return value
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(
        row if isinstance(row, str) else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    content = f'<office:spreadsheet><table:table table:name="od">{body}</table:table></office:spreadsheet>'
    parts = {"META-INF/manifest.xml": "<manifest:manifest/>", "content.xml": content}
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"} | parts)
