"""SNDlib's capacities: what is installed on a link, and each module that can be, as parallel links."""

from collections.abc import Iterator

from solver.formats.report import Report
from solver.formats.settings import ReadSettings
from solver.formats.table import Cell, Table, cell_text
from solver.formats.tables.numbers import readings_of
from solver.model.limits import past_limit

_HEADER = ["id", "from", "to", "capacity", "status", "routing_cost", "build_cost"]


def with_modules(links: Table, settings: ReadSettings, report: Report) -> None:
    """Replace each row, which ends in its modules, by one for each part of its capacity."""
    rows, lines, repeats_setup = list[list[Cell]](), list[int](), False
    has_modules = any(len(row) > len(_HEADER) for row in links.rows)
    for row, line in zip(links.rows, links.lines, strict=True):
        readings = [readings_of(cell).point for cell in row[3:]]
        numbers = [number for number in readings if number is not None and 0 <= number <= 1e30]
        if len(numbers) < len(readings) or len(numbers) % 2:
            cause = "expected four numbers, then a capacity and a cost for each module, and none below 0"
            report.stop(cause, links.source, row=line, row_word="line")
        rows += _parts(row[0], row[1:3], numbers)
        lines += [line] * (len(rows) - len(lines))
        if len(rows) > report.limits.links:
            report.stop(
                "at least " + past_limit(len(rows), "links", report.limits.links),
                links.source,
                code="past_limit",
            )
        repeats_setup |= not numbers[0] and numbers[3] > 0 and len(numbers) > 6
    links.header, links.rows, links.lines = list(_HEADER), rows, lines

    if settings.directions != "one-way":
        report.warn(
            f"{links.source}: each direction has the whole capacity, as in SNDlib's bidirected model. In its "
            "undirected model both share it, which cannot be said here, so that optimum may cost more."
        )
    if has_modules:
        setup = " Each pays the setup cost, which SNDlib charges once a link." * repeats_setup
        report.warn(
            f"{links.source}: each module is a link of its own, to be built once or not at all. SNDlib's "
            f"models allow any number of copies, or else one module a link.{setup}"
        )


def _parts(name: str, ends: list[str], numbers: list[float]) -> Iterator[list[Cell]]:
    installed, its_cost, routing, setup, *modules = numbers
    if installed:
        # It is part of every solution, and so its setup is paid in any case.
        yield [
            name,
            *ends,
            installed,
            "required" if its_cost + setup else "existing",
            routing,
            its_cost + setup,
        ]
    elif not modules:
        yield [name, *ends, 0, "", routing, setup]
    for capacity, cost in zip(modules[::2], modules[1::2], strict=True):
        build_cost = cost if installed else its_cost + setup + cost
        yield [f"{name} module {cell_text(capacity)}", *ends, capacity, "", routing, build_cost]
