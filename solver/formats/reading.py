"""Any supported files to one validated instance, with an account of how they were read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from solver.formats.parsing import Parsed, parse_files
from solver.formats.report import FileFault, InvalidFiles, Report, listed
from solver.formats.settings import Kind, ReadSettings
from solver.formats.tables.assembly import Assembly, assemble
from solver.formats.tables.choosing import choose_tables
from solver.formats.tables.summary import TableSummary, summarise
from solver.formats.unpacking import File, unpack
from solver.model.collector import collector_paused
from solver.model.faults import Fault, InvalidInstance, shortened
from solver.model.limits import Limits
from solver.network.instance import Instance, parse_instance

_DEMAND_FORMS = ("demands", "demand_matrix", "uniform_demand")
_PARTS: dict[Kind, tuple[str, ...]] = {"nodes": ("nodes",), "links": ("links",), "demand": _DEMAND_FORMS}
_FOR_TABLES = ("cost_column", "column", "table", "directions", "coordinates", "decimal")


@dataclass(frozen=True)
class Reading:
    instance: Instance
    document: dict[str, Any]
    """The instance as JSON, without the defaults filled in."""
    notes: list[str]
    """What was read, and what was assumed."""
    warnings: list[str]
    """What was ignored or had to be guessed. The instance's own are in `build_network`."""
    tables: list[TableSummary]


@collector_paused()
def read_files(
    files: Sequence[File], settings: ReadSettings | None = None, limits: Limits | None = None
) -> Reading:
    """Read the files as one instance, or raise `InvalidFiles` with every fault found."""
    settings, report = settings or ReadSettings(), Report(limits or Limits())
    if not files:
        report.stop("give at least one file")
    plain = unpack(files, report)
    parsed = parse_files(plain, settings, report)
    source, base = _base_document(parsed, report)
    assembly, summaries = Assembly(), []
    if parsed.tables or source is None:
        given = {kind for kind, keys in _PARTS.items() if any(base.get(key) is not None for key in keys)}
        settled = given | {kind for kind in _PARTS if _needs_no_table(kind, base, settings)}
        tables = choose_tables(parsed.tables, settled, settings, report)
        for kind in given & tables.keys():
            report.stop(f"both this and {source} give the {kind}: keep one", tables[kind].source)
        if not tables:
            report.raise_any()
        assembly = assemble(tables, base, settings, report)
        summaries = [summarise(table) for table in tables.values()]
        base = {"name": _name(plain), **base}
    elif idle := [f"--{name.replace('_', '-')}" for name in _FOR_TABLES if getattr(settings, name)]:
        report.warn(f"{', '.join(idle)}: no effect on a JSON instance.")

    document = _with_settings({**base, **assembly.parts}, settings, report)
    try:
        instance = parse_instance(document, report.limits)
    except InvalidInstance as error:
        raise InvalidFiles(_placed(fault, assembly, source) for fault in error.faults) from None
    return Reading(instance, document, report.notes, report.warnings, summaries)


def _base_document(parsed: Parsed, report: Report) -> tuple[str | None, dict[str, Any]]:
    """The JSON instance among the files. One that merely lies in a folder of tables is an old output."""
    documents = parsed.documents
    if parsed.tables or len(documents) > 1:
        named = [(file, document) for file, document in documents if file.folder is None]
        if named or parsed.tables:
            for file in (file for file, _ in documents if file.folder is not None):
                report.warn(f"Skipped {file.name}: name a JSON instance itself to have it read.")
            documents = named
    if len(documents) > 1:
        report.stop(
            f"there are several JSON instances, {listed(file.name for file, _ in documents)}: give one"
        )
    if not documents:
        return None, {}
    file, document = documents[0]
    if not isinstance(document, dict):
        report.stop("a JSON instance is an object, with keys such as `links` and `demands`", file.name)
    return file.name, document


def _needs_no_table(kind: Kind, base: dict[str, Any], settings: ReadSettings) -> bool:
    if kind == "demand":
        return settings.uniform_demand is not None or bool(base.get("connect_all"))
    return kind == "links" and "nodes" in base


def _name(files: Sequence[File]) -> str:
    """The folder's name, or what the files' names start with."""
    if files[0].folder:
        return shortened(files[0].folder, 60)
    words = [re.split(r"[_ ]", file.stem) for file in files]
    shared = next((k for k, word in enumerate(zip(*words, strict=False)) if len(set(word)) > 1), None)
    stem = files[0].stem if shared is None else " ".join(words[0][:shared])
    return shortened(stem, 60) or "imported network"


def _with_settings(document: dict[str, Any], settings: ReadSettings, report: Report) -> dict[str, Any]:
    rates = settings.model_dump(include={"build_per_length", "unit_per_length"}, exclude_none=True)
    if rates and isinstance(costs := document.get("costs", {}), dict):
        document["costs"] = costs | rates
    if settings.uniform_demand is not None:
        if [document.pop(form) for form in _DEMAND_FORMS if form in document]:
            report.warn("--uniform-demand replaces the demand in the files.")
        document["uniform_demand"] = settings.uniform_demand
    return document


def _placed(fault: Fault, assembly: Assembly, source: str | None) -> FileFault:
    """Point a fault of the assembled document back at the row that it came from."""
    _, part, position, *_ = [*fault.pointer.split("/"), "", ""]
    if part not in assembly.origins:
        lacks_rate = "build_per_length`" in fault.detail or fault.pointer == "/costs/build_per_length"
        cause = fault.detail + " (or give --build-per-length)" * lacks_rate
        setting = "build_per_length" if lacks_rate else None
        return FileFault(cause, source, pointer=fault.pointer if source else "", setting=setting)
    table, rows = assembly.origins[part]

    def earlier_row(match: re.Match[str]) -> str:
        return f"{table.row_word} {table.lines[rows[int(match[1])] or 0]}"

    detail = re.sub(
        rf"(?<=is already used by )/{part}/(\d+)(?=( \(.*position\))?$)", earlier_row, fault.detail
    )
    if detail.startswith("no route") and any("directed" in link for link in assembly.parts.get("links", ())):
        detail += " (some rows were read as one-way; --directions two-way changes that)"
    return table.fault(detail, rows[int(position)] if position.isdecimal() else None)
