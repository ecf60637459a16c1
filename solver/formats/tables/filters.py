"""Keeping only the rows that pass the user's conditions."""

import operator
import re
from collections.abc import Callable

from solver.formats.report import Report, counted, listed
from solver.formats.settings import CONDITION, ReadSettings
from solver.formats.sources.gmns import GMNS
from solver.formats.table import Table, clean_text
from solver.formats.tables.choosing import called
from solver.formats.tables.columns import Titles
from solver.formats.tables.keywords import FLAGS, keyword
from solver.formats.tables.numbers import readings_of
from solver.formats.tables.skipping import rough_total
from solver.formats.tables.vocabulary import squeezed
from solver.model.faults import quoted

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def apply_filters(tables: list[Table], settings: ReadSettings, report: Report) -> None:
    """A condition holds for the links and demand that have its column, or else for the nodes.

    A table's name or kind before a colon narrows it to that.
    """
    for condition in settings.where:
        match = CONDITION.fullmatch(condition)
        assert match, "the settings are valid"
        title, sign, values = (clean_text(part) for part in match.groups())
        columns = _columns([table for table in tables if not table.is_matrix], title, settings)
        if not columns:
            titles = tuple(dict.fromkeys(own for t in tables if not t.is_matrix for own in t.header if own))
            cause = f"--where: no table has a column {quoted(title)} (on offer: {listed(titles)})"
            report.stop(cause, setting="where", choices=titles)
        if sign in _ORDERS and _number(values) is None:
            report.stop(f"--where: {sign} needs a number, not {quoted(values)}", setting="where")
        offered = tuple(dict.fromkeys(text for table, k in columns.items() for text in table.texts(k)))
        for table, column in columns.items():
            _filter(table, column, _test(table, column, sign, values), condition, settings, report)
        if not any(table.rows for table in columns):
            cause = f"--where: no row passes {quoted(condition)} (on offer: {listed(offered)})"
            report.stop(cause, setting="where")


def _columns(tables: list[Table], title: str, settings: ReadSettings) -> dict[Table, int]:
    found = {table: own[0] for table in tables if (own := Titles(table.header, settings).named(title))}
    found = {table: k for table, k in found.items() if table.kind != "nodes"} or found
    name, colon, rest = title.partition(":")
    if found or not colon:
        return found
    return _columns(called(tables, name) or [t for t in tables if t.kind == name], rest.strip(), settings)


def _filter(
    table: Table,
    column: int,
    test: Callable[[str], bool],
    condition: str,
    settings: ReadSettings,
    report: Report,
) -> None:
    texts = table.texts(column)
    passes = {text: test(text) for text in set(texts)}
    before = rough_total(table, settings) if table.kind == "demand" else 0
    for ends in (table.texts(table.columns[role]) for role in ("from", "to") if role in table.columns):
        table.filtered_ends = table.filtered_ends | {
            end for end, text in zip(ends, texts, strict=True) if not passes[text]
        }
    table.keep([row for row, text in enumerate(texts) if passes[text]])
    table.heeded.add(column)
    amount = f", with a demand of {before - rough_total(table, settings):,.10g}" if before else ""
    share = f"{len(texts) - len(table.rows):,} of {counted(len(texts), 'row')}"
    say = report.note if table.rows else report.warn
    say(f"{table.source}: {quoted(condition)} left out {share}{amount}.")


def _test(table: Table, column: int, sign: str, values: str) -> Callable[[str], bool]:
    if sign in _ORDERS:
        # A blank is no number, and so is not known to fail.
        return lambda text: (number := _number(text)) is None or _ORDERS[sign](number, _number(values) or 0)
    wanted = {_meaning(value) for value in (values, *values.split(","))}
    title, tool = squeezed(table.header[column]), table.convention

    def has(text: str) -> bool:
        if tool and tool.has_coded_modes and title == "modes":
            return any(letter in text for letter in values.split(","))
        if tool is GMNS and title == "alloweduses" and keyword(text) in ("", "all"):
            return sign == "="
        return not wanted.isdisjoint(map(_meaning, (text, *re.split(r"[,;|]", text))))

    return has if sign == "=" else lambda text: not has(text)


def _meaning(text: str) -> str:
    """Single letters are codes, more often than they are true and false."""
    word = keyword(text.strip(" []'\""))
    return str(int(FLAGS[word])) if word in FLAGS and len(word) > 1 else word


def _number(text: str) -> float | None:
    point, comma = readings_of(text)
    return comma if point is None else point
