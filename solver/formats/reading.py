"""Any supported files to one validated instance, with an account of how they were read."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from solver.formats.capacities.settling import settle_capacities
from solver.formats.checks.stranded import DEMAND_FORMS
from solver.formats.checks.validation import validate
from solver.formats.checks.weighting import units_in_titles, warn_of_unlike_units, weigh
from solver.formats.maps.crs import known_system
from solver.formats.parsing import Parsed, parse_files
from solver.formats.report import FoundTable, InvalidFiles, Report, listed
from solver.formats.settings import Kind, ReadSettings, flag_of
from solver.formats.table import Chosen
from solver.formats.tables.assembly import Assembly, assemble
from solver.formats.tables.choosing import choose_tables
from solver.formats.tables.places import Gap
from solver.formats.tables.preparing import prepare_tables
from solver.formats.tables.summary import TableSummary, found_tables, not_used, summarise
from solver.formats.tables.units import Scales
from solver.formats.unpacking import File, unpack
from solver.model.collector import collector_paused
from solver.model.document import MOST_NOTED, Provenance
from solver.model.faults import quoted, shortened
from solver.model.fields import LONGEST_NAME
from solver.model.limits import Limits
from solver.model.units import with_units_of_metadata
from solver.network.instance import Instance

_PARTS: dict[Kind, tuple[str, ...]] = {"nodes": ("nodes",), "links": ("links",), "demand": DEMAND_FORMS}
_FOR_TABLES = (
    *("cost_column", "column", "table", "directions", "coordinates", "decimal", "existing", "candidate"),
    *("where", "speed", "one_way", "split", "join_within", "snap", "plant"),
)


@dataclass(frozen=True)
class Reading:
    instance: Instance
    document: dict[str, Any]
    """The instance as JSON, without the defaults filled in. It is the same whatever the files were called."""
    notes: list[str]
    """What was read, and what was assumed."""
    warnings: list[str]
    """What was ignored or had to be guessed. The instance's own are in `build_network`."""
    tables: list[TableSummary]
    found: list[FoundTable] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    """The ends of lines that nearly meet another line, the nearest first."""

    def to_submit(self) -> dict[str, Any]:
        """The document, with its files' names and warnings for the report."""
        return self.document | {"provenance": self.instance.provenance.model_dump(exclude_defaults=True)}


@collector_paused()
def read_files(
    files: Sequence[File], settings: ReadSettings | None = None, limits: Limits | None = None
) -> Reading:
    """Read the files as one instance, or raise `InvalidFiles` with every fault found."""
    settings, report = settings or ReadSettings(), Report(limits or Limits())
    if not files:
        report.stop("give at least one file")
    if settings.crs and not known_system(settings.crs):
        report.stop(
            f"--crs must name a coordinate system, as in EPSG:27700, not {quoted(settings.crs)}",
            setting="crs",
        )
    plain = unpack(files, report)
    parsed = parse_files(plain, settings, report)
    try:
        return _reading(parsed, plain, settings, report)
    except InvalidFiles as error:
        error.found = found_tables(parsed.tables)
        raise


def _reading(parsed: Parsed, plain: Sequence[File], settings: ReadSettings, report: Report) -> Reading:
    source, base = _base_document(parsed, report)
    assembly, chosen = Assembly(Scales(report)), {}
    if parsed.tables or source is None:
        chosen = _tables(parsed, source, base, settings, report)
        assembly = assemble(chosen, base, settings, report)
        base = {"name": _name(plain), **base}
    elif idle := [flag_of(name) for name in _FOR_TABLES if getattr(settings, name)]:
        report.warn(f"{', '.join(idle)}: no effect on a JSON instance.")

    document = _with_costs({**base, **assembly.parts}, assembly, chosen, settings, report)
    document = _with_settings(document, assembly, settings, report)
    settle_capacities(document, chosen.get("links", []), settings, report)
    states_zones = any(
        table.first_through_node or "through" in table.columns
        for tables in chosen.values()
        for table in tables
    )
    instance = validate(document, assembly, source, states_zones, settings, report)
    instance = instance.model_copy(update={"provenance": _provenance(instance, plain, chosen, report)})
    summaries = [summarise(table) for tables in chosen.values() for table in tables]
    found, gaps = found_tables(parsed.tables), assembly.places.gaps
    return Reading(instance, document, report.notes, report.warnings, summaries, found, gaps)


def _tables(
    parsed: Parsed, source: str | None, base: dict[str, Any], settings: ReadSettings, report: Report
) -> Chosen:
    given = {kind for kind, keys in _PARTS.items() if any(base.get(key) is not None for key in keys)}
    settled = {kind for kind in _PARTS if _needs_no_table(kind, base, settings)}
    chosen = choose_tables(parsed.tables, given, settled, settings, report)
    for kind in (kind for kind in given if chosen[kind]):
        report.stop(f"both this and {source} give the {kind}: keep one", chosen[kind][0].source)
    if not any(chosen.values()):
        report.raise_any()
    prepare_tables(chosen, "demand" in given | settled, settings, report)
    return chosen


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


def _provenance(instance: Instance, files: Sequence[File], chosen: Chosen, report: Report) -> Provenance:
    """A report is passed around, so it names the files without the path to them."""
    names = {file.name: "/".join(filter(None, [file.folder, PurePath(file.name).name])) for file in files}
    paths = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))

    def noted(known: list[str], texts: Iterable[str]) -> list[str]:
        plain = (paths.sub(lambda path: names.get(path[0], ""), text) for text in texts)
        return list(dict.fromkeys([*known, *(shortened(t, LONGEST_NAME - 1) for t in plain)]))[:MOST_NOTED]

    own, tables = instance.provenance, (table for tables in chosen.values() for table in tables)
    return Provenance(
        files=noted(own.files, (name for name in names if name != "stdin")),
        changes=own.changes,
        warnings=noted(own.warnings, (text for text in report.warnings if text not in report.restated)),
        unused_columns=noted(
            own.unused_columns,
            (f"{table.source}: {unused}" for table in tables if (unused := not_used(table))),
        ),
    )


def _with_costs(
    document: dict[str, Any], assembly: Assembly, chosen: Chosen, settings: ReadSettings, report: Report
) -> dict[str, Any]:
    """With the units that the titles show, and the rates and the weight that the settings give."""
    own, costs = with_units_of_metadata(document).get("units", {}), document.get("costs", {})
    if not (isinstance(own, dict) and isinstance(costs, dict)):
        return document
    units, weight = weigh(units_in_titles(assembly, chosen, report) | own, settings, report)
    rates = settings.model_dump(
        include={"build_per_length", "unit_per_length", "unserved_cost"}, exclude_none=True
    )
    if weight is not None:
        rates["build_weight"] = weight
    if units != own:
        document = with_units_of_metadata(document) | {"units": units}
    if rates:
        document["costs"] = document.get("costs", {}) | rates
    if "build_weight" not in costs | rates:
        warn_of_unlike_units(assembly.scales, units, report)
    return document


def _with_settings(
    document: dict[str, Any], assembly: Assembly, settings: ReadSettings, report: Report
) -> dict[str, Any]:
    if settings.budget is not None:
        document["budget"] = settings.budget
    if settings.crs and not assembly.parts.get("nodes"):
        document.setdefault("crs", known_system(settings.crs))
    if settings.uniform_demand is not None and not assembly.is_uniform:
        if replaced := [document.pop(form) for form in DEMAND_FORMS if form in document]:
            report.warn(f"--uniform-demand replaces the demand in the files{_total(replaced[0])}.")
        if assembly.places.made:
            report.warn(
                "--uniform-demand holds for the added junctions too. For the sites alone, give --snap."
            )
        document["uniform_demand"] = settings.uniform_demand
        assembly.origins.pop("demands", None)
    return document


def _total(demand: Any) -> str:
    """Demand that is replaced is never validated, so it may be anything."""
    try:
        amounts = (
            [row["amount"] for row in demand] if isinstance(demand, list) else map(sum, demand["amounts"])
        )
        return f", of {sum(amounts):,.10g} in all"
    except (TypeError, LookupError, OverflowError):
        return ""
