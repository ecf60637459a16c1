"""Reading files that a test spells out."""

import contextlib
import io
import zipfile
from itertools import combinations
from pathlib import Path

import openpyxl
import pytest

from solver import evaluate
from solver.formats import File, InvalidFiles, parse_settings, read_files

REPOSITORY = Path(__file__).parents[2]
LINKS = "from,to,build_cost,unit_cost\nP,Q,10,1.5\nQ,R,20,2\n"
DEMAND = "origin,destination,amount\nP,R,4\n"


def read(files, limits=None, **settings):
    """`files` is {name: text or bytes}."""
    given = [File(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]
    return read_files(given, parse_settings(settings), limits)


def refusal(files, limits=None, **settings):
    with pytest.raises(InvalidFiles) as error:
        read(files, limits, **settings)
    return error.value


def said(reading):
    return "\n".join(reading.notes + reading.warnings)


def trips(reading):
    return [(row.origin, row.destination, row.amount) for row in reading.instance.demands]


def warned(reading):
    return "\n".join(reading.warnings)


def arcs(reading):
    """Each link as `A>B` if it is one-way, and as `A-B` otherwise."""
    return [f"{link.from_}{'>' if link.directed else '-'}{link.to}" for link in reading.instance.links]


def optimum(reading):
    """By trying every design."""
    instance, costs = reading.instance, []
    count = len(instance.links or list(combinations(instance.nodes, 2)))
    ids = [(instance.links and instance.links[k].id) or k + 1 for k in range(count)]
    for design in (design for size in range(count + 1) for design in combinations(ids, size)):
        with contextlib.suppress(ValueError):
            costs.append(evaluate(instance, design).cost)
    return min(costs)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def workbook(sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
