"""Parquet and GeoParquet, read by Arrow's Rust library from bytes alone."""

import json
from decimal import Decimal
from io import BytesIO
from typing import Any

# GeoArrow's names for shapes that are kept as lists of points.
_KINDS = {kind.lower(): kind for own in ("Point", "LineString", "Polygon") for kind in (own, f"Multi{own}")}


def run(files: list[tuple[str, bytes]], most: dict[str, int]) -> list[dict[str, Any]]:
    """A layer for each file. `most` is spent as they are read."""
    found = []
    for name, data in files:
        try:
            found.append(_layer(data, most))
        except UserWarning as refusal:
            raise UserWarning(refusal.args[0], name, *refusal.args[1:]) from None
        except BaseException:  # A panic in Rust is not an `Exception`.
            raise UserWarning("it is damaged or cut short: export it again", name) from None
    return found


def _layer(data: bytes, most: dict[str, int]) -> dict[str, Any]:
    from arro3.io import read_parquet

    reader = read_parquet(BytesIO(data))
    geo = json.loads(reader.schema.metadata.get(b"geo", b"{}"))
    columns: dict[str, list[Any]] = {title: [] for title in reader.schema.names}
    rows = 0
    for batch in reader:
        rows += batch.num_rows
        most["cells"] -= batch.num_rows * batch.num_columns
        most["characters"] -= batch.nbytes
        if rows > most["rows"] or min(most.values()) < 0:
            raise UserWarning(
                "it is past the limit on rows, cells or size: drop unused rows and columns", "past_limit"
            )
        for title, column in zip(batch.schema.names, batch.columns, strict=True):
            columns[title] += column.to_pylist()

    title = geo.get("primary_column", "geometry")
    about = geo.get("columns", {}).get(title, {})
    has_shapes = bool(geo) or any(isinstance(cell, bytes) for cell in columns.get(title, ()))
    shapes = _shapes(columns.pop(title), about.get("encoding", "WKB")) if has_shapes else None
    kept = {
        title: [_plain(cell) for cell in cells]
        for title, cells in columns.items()
        if not (title.endswith("bbox") and geo) and not title.startswith("__index_level_")
    }
    return {"crs": _system(about) if geo else None, "rows": rows, "columns": kept, "shapes": shapes}


def _system(about: dict[str, Any]) -> str | None:
    """Without the key it is WGS 84, and with a null it is not known."""
    system = about.get("crs", "OGC:CRS84")
    if not isinstance(system, dict):
        return system and str(system)
    code = system.get("id")
    return f"{code['authority']}:{code['code']}" if code else str(system.get("name"))


def _shapes(cells: list[Any], encoding: str) -> list[dict[str, Any] | None]:
    import shapely

    def positions(value: Any) -> Any:
        return list(value.values()) if isinstance(value, dict) else [positions(part) for part in value]

    if encoding != "WKB":
        return [
            {"type": _KINDS[encoding], "coordinates": positions(cell)} if cell else None for cell in cells
        ]
    return [
        text and json.loads(text) for text in shapely.to_geojson(shapely.from_wkb(cells, on_invalid="fix"))
    ]


def _plain(cell: Any) -> Any:
    if isinstance(cell, Decimal):
        return int(cell) if cell == cell.to_integral_value() else float(cell)
    return str(cell) if isinstance(cell, list | dict) else cell
