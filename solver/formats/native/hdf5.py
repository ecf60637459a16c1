"""The matrices of OMX files, read by HDF5, which must follow no link out of the file."""

import io
import os
from typing import Any

_CELLS_AT_A_TIME = 2**22


def run(files: list[tuple[str, bytes]], most_cells: int, most_rows: int) -> list[dict[str, Any]]:
    os.environ["HDF5_PLUGIN_PRELOAD"] = "::"
    import h5py

    found = []
    for name, data in files:
        try:
            with h5py.File(io.BytesIO(data), "r") as file:
                matrices, lookups = _members(file, "data", 2), _members(file, "lookup", 1)
                if not matrices:
                    raise UserWarning("this HDF5 file is not OMX: it has no matrices under /data")
                most_cells -= sum(dataset.size for dataset in (*matrices.values(), *lookups.values()))
                if most_cells < 0:
                    raise UserWarning(
                        "its matrices are past the limit on cells: keep only those needed", "past_limit"
                    )
                entries = {key: _entries(matrix, most_rows) for key, matrix in matrices.items()}
                found.append(
                    {"matrices": entries, "lookups": {k: v[()].tolist() for k, v in lookups.items()}}
                )
        except UserWarning as refusal:
            raise UserWarning(refusal.args[0], name, *refusal.args[1:]) from None
        except Exception:
            raise UserWarning("it is damaged, or not compressed with zlib: export it again", name) from None
    return found


def _members(file: Any, group: str, dimensions: int) -> dict[str, Any]:
    import h5py

    def inside(parent: Any, name: str) -> Any:
        member = parent[name] if isinstance(parent.get(name, getlink=True), h5py.HardLink) else None
        if member is None or (isinstance(member, h5py.Dataset) and (member.is_virtual or member.external)):
            raise UserWarning("it refers to data kept elsewhere: save it with the matrices inside")
        return member

    if group not in list(file):
        return {}
    parent = inside(file, group)
    members = {name: inside(parent, name) for name in parent}
    return {name: m for name, m in members.items() if isinstance(m, h5py.Dataset) and m.ndim == dimensions}


def _entries(matrix: Any, most_rows: int) -> dict[str, Any]:
    """The cells that are neither 0, NaN nor the matrix's own mark for no value."""
    import numpy as np

    if matrix.dtype.kind not in "fiub":
        raise UserWarning("a matrix holds something other than numbers")
    cells: list[tuple[int, int, float]] = []
    mark, missing = _no_value(matrix), 0
    step = max(1, _CELLS_AT_A_TIME // max(1, matrix.shape[1]))
    for start in range(0, matrix.shape[0], step):
        stored = matrix[start : start + step]
        block = stored.astype(np.float64)
        # The mark is compared as it would have been stored, perhaps with fewer digits.
        is_missing = np.isnan(block) | (
            stored == (np.array(mark).astype(stored.dtype) if stored.dtype.kind == "f" else mark)
        )
        missing += int(np.count_nonzero(is_missing & (block != 0) & ~np.isnan(block)))
        rows, columns = np.nonzero((block != 0) & ~is_missing)
        if len(cells) + len(rows) > most_rows:
            raise UserWarning(
                f"a matrix is past the limit of {most_rows:,} cells that are not 0", "past_limit"
            )
        cells += zip((rows + start).tolist(), columns.tolist(), block[rows, columns].tolist(), strict=True)
    return {"shape": matrix.shape, "cells": cells, "missing": missing}


def _no_value(matrix: Any) -> float:
    import numpy as np

    try:
        return float(np.ravel(matrix.attrs.get("NA", matrix.file.attrs.get("NA", "nan")))[0])
    except (ValueError, TypeError, IndexError):
        return float("nan")
