"""A design as CSV that a spreadsheet opens without running any of it."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable
from typing import Any

from solver.formats.writers.design import DesignView
from solver.formats.writers.rows import LinkRow

# Past this many keys, metadata goes in one JSON column, or the file would grow with links × keys.
MOST_METADATA_COLUMNS = 200

# A spreadsheet whose separator is the semicolon starts a new cell after one, even inside quotes.
_FORMULA_START = re.compile(r"^(?=[\t\r\n])|(?:^|(?<=;))(?=[\s\"]*+[=+\-@＝＋－＠])")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?")


def write_csv(design: DesignView) -> str:
    extras, cells_of = metadata_columns(design.links)
    columns = [*design.columns, *(["unserved_amount", "unserved_cost"] if design.unserved else [])]
    columns += ["sunk_cost"] * bool(design.sunk_cost)
    rows: list[Iterable[Any]] = [[*columns, *extras]]
    rows += [[*map(link.values.get, columns), *cells_of(link)] for link in design.links]
    for demand in design.unserved:
        values = demand.values | {"status": "unserved", "unserved_amount": demand.values["amount"]}
        values |= {"from": values["origin"], "to": values["destination"]}
        rows.append(map(values.get, [*columns, *extras]))
    if design.sunk_cost:
        rows.append(map({"status": "sunk", "sunk_cost": design.sunk_cost}.get, [*columns, *extras]))
    return csv_text(rows)


def metadata_columns(links: list[LinkRow]) -> tuple[list[str], Callable[[LinkRow], Iterable[Any]]]:
    """Their titles, and what gives a link's cells."""
    keys = list(dict.fromkeys(key for link in links for key in link.metadata or ()))
    if len(keys) > MOST_METADATA_COLUMNS:
        return ["metadata"], lambda link: [link.metadata]
    return [f"metadata.{key}" for key in keys], lambda link: map((link.metadata or {}).get, keys)


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    out = io.StringIO()
    csv.writer(out).writerows(map(_cell, row) for row in rows)
    text = out.getvalue()
    # Excel reads UTF-8 only after a byte order mark, which plain ASCII can spare other programs.
    return text if text.isascii() else "\ufeff" + text


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return json.dumps(value)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if _SIGNED_NUMBER.fullmatch(text) else _FORMULA_START.sub("'", text)
