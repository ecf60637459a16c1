"""From the chosen tables to clean ones: each column with its role, and only the rows that count."""

from solver.formats.capacities.columns import assign_capacities
from solver.formats.reconciling.clock import read_clock_times
from solver.formats.report import Report, counted
from solver.formats.settings import Kind, ReadSettings
from solver.formats.sources.titles import texts_of
from solver.formats.table import Chosen, Table
from solver.formats.tables.columns import assign_columns, check_chosen_columns
from solver.formats.tables.filters import apply_filters
from solver.formats.tables.flow_units import heading_of
from solver.formats.tables.labels import doubt_rounded_ids, labels_in, restore_whole_ids
from solver.formats.tables.nodes import choose_ids
from solver.formats.tables.rows import tidy_rows
from solver.formats.tables.skipping import rough_total
from solver.formats.tables.vocabulary import CAPACITIES, ROLES, SUPPLY, TRIP_ENDS
from solver.model.limits import past_limit


def prepare_tables(chosen: Chosen, has_demand: bool, settings: ReadSettings, report: Report) -> None:
    """`has_demand` says that something other than these tables gives the demand."""
    # Beside trips, a column `demand` of the nodes is more often their sum than a load.
    has_loads = settings.plant or settings.column.get("load") or not (has_demand or chosen["demand"])
    for kind, tables in chosen.items():
        roles = [role for role in ROLES[kind] if has_loads or kind != "nodes" or role not in SUPPLY]
        roles = [role for role in roles if role not in CAPACITIES]
        for table in tables:
            if not table.is_matrix:
                assign_columns(table, roles, settings, report)
            if settings.capacities and (kind == "links" or (kind == "nodes" and has_loads)):
                assign_capacities(table, settings, report)
            if kind == "links" and "from" not in table.columns and not table.shapes:
                assign_columns(table, TRIP_ENDS, settings, report)
            tidy_rows(table, report)
            for role in (role for role in ("unit_cost", "reverse_unit_cost") if role in table.columns):
                if read_clock_times(table, [table.columns[role]], heading_of(table, role), report):
                    table.clock_columns.add(table.columns[role])
    check_chosen_columns(chosen, settings, report)
    every = [table for tables in chosen.values() for table in tables]
    apply_filters(every, settings, report)
    if settings.where:
        for kind, tables in chosen.items():
            chosen[kind] = [table for table in tables if table.rows] or tables[: kind != "nodes"]
    restore_whole_ids(every)
    doubt_rounded_ids(every, report)
    _keep_named_nodes(chosen, settings)

    if chosen["nodes"]:
        ends, labels = labels_in(chosen["links"]), labels_in(chosen["demand"])
        if "node_id" not in settings.column:
            for table in chosen["nodes"]:
                choose_ids(table, ends, labels)
        chosen["nodes"] = [
            t for t in chosen["nodes"] if not _is_backdrop(t, chosen, ends, labels, settings, report)
        ]
        chosen["nodes"].sort(key=lambda table: 2 * len(ends.intersection(ids_of(table))) <= len(ends))
    for kind, tables in chosen.items():
        _check_size(kind, tables, report)
        _say_added(kind, tables, settings, report)


def ids_of(nodes: Table) -> list[str]:
    return nodes.texts(nodes.columns["node_id"]) if "node_id" in nodes.columns else []


def _keep_named_nodes(chosen: Chosen, settings: ReadSettings) -> None:
    """OpenStreetMap has a node at every bend. Only those that the demand names, by id or name, are places."""
    extracts = [table for table in chosen["nodes"] if table.format == "OpenStreetMap"]
    others = [table for table in chosen["nodes"] if table not in extracts]
    wanted = {*labels_in(chosen["demand"]), *settings.plant} if extracts else set()
    wanted -= {
        text for table in others for column in range(len(table.header)) for text in table.texts(column)
    }
    for table in extracts:
        ids, names = ids_of(table), texts_of(table, "name")
        by_name = wanted.difference(ids)
        for row, name in ((row, name) for row, name in enumerate(names) if name in by_name):
            ids[row] = table.rows[row][table.columns["node_id"]] = name
        table.keep([row for row, node in enumerate(ids) if node in wanted])
    chosen["nodes"] = others + [table for table in extracts if table.rows]


def _is_backdrop(
    table: Table, chosen: Chosen, ends: set[str], labels: set[str], settings: ReadSettings, report: Report
) -> bool:
    """Polygons are places only if demand needs them: they may be a boundary, or zones that have nodes."""
    if not table.holds_areas or "nodes" in settings.table or table.holds_plants or "load" in table.columns:
        return False
    points = [other for other in chosen["nodes"] if not other.holds_areas]
    placed = set().union(
        *map(ids_of, points), *(t.texts(t.columns["zone"]) for t in points if "zone" in t.columns)
    )
    wanted = labels.intersection(ids_of(table) or map(str, range(1, len(table.rows) + 1)))
    has_centroids = any(other.columns.keys() & {"centroid", "zone"} for other in points)
    if wanted and (wanted - placed - ends or (settings.snap is not None and not has_centroids)):
        return False
    if not points and not labels and (settings.snap is not None or not chosen["links"]):
        return False
    advice = " To start demand at their centres, not at the nodes of the same ids, give --snap."
    advice *= bool(wanted) and not has_centroids
    report.warn(f"{table.source}: skipped {counted(len(table.rows), 'polygon')}.{advice}")
    return True


def _check_size(kind: Kind, tables: list[Table], report: Report) -> None:
    rows, limits = sum(len(table.rows) for table in tables), report.limits
    if kind == "nodes" and rows > limits.nodes:
        report.stop(past_limit(rows, "nodes", limits.nodes), tables[-1].source, code="past_limit")
    # Two rows may yet be joined into one link.
    if kind == "links" and rows > 2 * limits.links:
        report.stop(past_limit(rows, "links", limits.links), tables[-1].source, code="past_limit")


def _say_added(kind: Kind, tables: list[Table], settings: ReadSettings, report: Report) -> None:
    """They may be versions of one another, unless something tells them apart."""
    is_one_network = len({t.file for t in tables}) == 1 and tables[0].format == "Visum"
    if len(tables) < 2 or kind == "nodes" or is_one_network:
        return
    is_meant = kind in settings.table or any(table.status for table in tables)
    sizes = [
        f"{rough_total(t, settings):,.10g}" if kind == "demand" else counted(len(t.rows), "row")
        for t in tables
    ]
    parts = "; ".join(f"{table.source} ({size})" for table, size in zip(tables[:12], sizes, strict=False))
    say = report.note if is_meant else report.warn
    say(f"Added up the {kind} of {len(tables)} tables: {parts}. To choose, give --table {kind}=NAME.")
