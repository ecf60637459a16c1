"""What the settings for capacities do to the whole document, or fail to."""

from typing import Any

from solver.formats.report import Report
from solver.formats.settings import ReadSettings
from solver.formats.table import Table
from solver.formats.tables.numbers import tidy
from solver.formats.tables.vocabulary import CAPACITIES
from solver.model.fields import LARGEST_NUMBER

_KEYS = ("capacity", "soft_capacity")


def settle_capacities(
    document: dict[str, Any], tables: list[Table], settings: ReadSettings, report: Report
) -> None:
    """`tables` are those of links. The document has not been validated yet."""
    links = document["links"] if isinstance(document.get("links"), list) else []
    limited, soft = (
        [k for k in links if isinstance(k, dict) and type(k.get(key)) in (int, float)] for key in _KEYS
    )
    if settings.capacity_scale and (limited or soft):
        for key, own in zip(_KEYS, (limited, soft), strict=True):
            for link in (link for link in own if 0 <= link[key] <= LARGEST_NUMBER):
                link[key] = tidy(min(link[key] * settings.capacity_scale, LARGEST_NUMBER))
        report.note(f"Every capacity is multiplied by {settings.capacity_scale:.10g}.")

    advice = " If a column holds them, give --column capacity=NAME." * bool(tables)
    if settings.capacities and not limited:
        report.warn(f"--capacities has no effect: no link has a capacity.{advice}")
    elif settings.capacities:
        for table in (table for table in tables if not table.columns.keys() & set(CAPACITIES)):
            report.warn(f"{table.source} has no capacities, so its links have no limit.{advice}")
    else:
        idle = [f"--column {role}=NAME" for role in CAPACITIES if settings.column.get(role)]
        if idle := idle + ["--capacity-scale"] * bool(settings.capacity_scale and not limited):
            but = ", but on where the answer warns of congestion" * bool(soft)
            report.warn(f"{', '.join(idle)}: no effect without --capacities{but}.")
