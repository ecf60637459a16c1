"""OMX (open matrix): a list of pairs for each matrix, labelled by the file's lookup."""

import math
import re
from collections.abc import Sequence
from typing import Any

from solver.formats.native import run_apart
from solver.formats.report import Report, counted, listed
from solver.formats.table import Table, cell_text
from solver.formats.tables.vocabulary import measure_named, says_demand
from solver.formats.unpacking import File
from solver.model.faults import quoted

# The likeliest first. An `index` often only counts the rows.
_LOOKUPS = (
    r"^(taz|zones?)[ _]?(id|no|num(ber)?)?s?$",
    r"^(?!.*(index|idx|name)).*(zone|taz)",
    r"node|^(no|id)$",
    "zone|taz",
    "index",
    "",
)


def is_hdf5(file: File) -> bool:
    return file.data.startswith(b"\x89HDF\r\n\x1a\n")


def parse_omx(files: Sequence[File], report: Report) -> list[Table]:
    if not files:
        return []
    given = [(file.name, file.data) for file in files]
    limits = {"most_cells": report.cells_left, "most_rows": report.most_rows}
    answers = run_apart("hdf5", report.limits.file_bytes, files=given, **limits)
    tables = []
    for file, answer in zip(files, answers, strict=True):
        sizes = dict.fromkeys(size for matrix in answer["matrices"].values() for size in matrix["shape"])
        labels = {size: _labels(file, size, answer["lookups"], report) for size in sizes}
        for name, matrix in answer["matrices"].items():
            report.count_cells(3 * len(matrix["cells"]), file.name)
            down, across = (labels[size] for size in matrix["shape"])
            rows = [[down[i], across[j], v if math.isfinite(v) else str(v)] for i, j, v in matrix["cells"]]
            lines, header = [i + 1 for i, _, _ in matrix["cells"]], ["origin", "destination", "amount"]
            table = Table(f"{file.name}, matrix {quoted(name)}", name, "OMX", rows, lines, header)
            table.measure = measure_named(name) or (None if says_demand(name) else measure_named(file.stem))
            if matrix["missing"]:
                report.note(f"{table.source}: left out {counted(matrix['missing'], 'cell')} marked as NA.")
            table.kind = None if table.measure else "demand"
            tables.append(table)
    return tables


def _rank(lookup: str) -> int:
    return next(rank for rank, pattern in enumerate(_LOOKUPS) if re.search(pattern, lookup[:200].lower()))


def _labels(file: File, size: int, lookups: dict[str, list[Any]], report: Report) -> list[str]:
    texts = {
        name: [v.decode(errors="replace").strip() if isinstance(v, bytes) else cell_text(v) for v in values]
        for name, values in lookups.items()
        if len(values) == size
    }
    # A lookup with repeats groups the zones into districts.
    names = sorted((n for n in texts if len(set(texts[n])) == size), key=_rank)
    if not names:
        report.warn(f"{file.name} has no lookup of its {size:,} zones, so they are numbered from 1.")
        return [str(number) for number in range(1, size + 1)]
    if others := [name for name in names if texts[name] != texts[names[0]]]:
        report.warn(f"{file.name}: zones are named by the lookup {quoted(names[0])}, not {listed(others)}.")
    return texts[names[0]]
