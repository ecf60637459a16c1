"""The sheets of .xls, .xlsb and .ods workbooks. calamine fills the rectangle that a sheet's cells span."""

import io
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

_ERROR_CELL = re.compile(rb'<table:table-cell\b[^<>]*calcext:value-type="error"[^<>]*>')
_ERROR_MARKS = re.compile(rb'office:string-value=""|calcext:value-type="error"')
# Records of [MS-XLS] and [MS-XLSB].
_XLS_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"
_BOF, _BOUND_SHEET, _FORMULA = 0x809, 0x85, 0x06
_EMPTY_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_BUNDLE_SHEET, _MERGE_CELL = 156, 176


class _Marks:
    """What calamine does not tell of a sheet. Ranges count from 0, and cells from 1."""

    def __init__(self) -> None:
        self.merged: list[tuple[tuple[int, int], tuple[int, int]]] = []
        self.uncalculated: list[tuple[int, int]] = []


def run(name: str, data: bytes, wanted: list[str], most_cells: int, most_characters: int) -> dict[str, Any]:
    """Each sheet's `grid`, `merged` ranges and `uncalculated` cells; None if hidden and not `wanted`."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    grids: dict[str, Any] = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(data)))
        marks = _marks(data, [about.name for about in book.sheets_metadata])
        for about in (about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
            grids[about.name] = None
            if about.visible == SheetVisibleEnum.Visible or about.name in wanted:
                sheet = book.get_sheet_by_name(about.name)
                most_cells -= (sheet.total_height + 1) * (sheet.total_width + 1)
                if most_cells < 0:
                    raise UserWarning(
                        "it is past the limit on cells: drop unused rows and columns", name, "past_limit"
                    )
                grid, own = sheet.to_python(skip_empty_area=False), marks[about.name]
                merged = sheet.merged_cell_ranges or own.merged
                grids[about.name] = {"grid": grid, "merged": merged, "uncalculated": own.uncalculated}
                most_characters -= sum(len(cell) for row in grid for cell in row if isinstance(cell, str))
                if most_characters < 0:
                    raise UserWarning("its text is past the limit on the size of files", name, "past_limit")
    except UserWarning:
        raise
    except PasswordError:
        raise UserWarning("it is locked by a password: save it as .xlsx or CSV without one", name) from None
    except BaseException:  # A panic in calamine is not an `Exception`.
        raise UserWarning("it is damaged, or no workbook: save it as .xlsx or CSV", name) from None
    return grids


def _with_errors_as_text(data: bytes) -> bytes:
    """In an .ods file, `#DIV/0!` has an empty value beside its text, and would be read as a blank."""
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(copy := io.BytesIO(), "w") as mended:
        for part in book.namelist():
            content = book.read(part)
            if part == "content.xml":
                content = _ERROR_CELL.sub(lambda cell: _ERROR_MARKS.sub(b"", cell[0]), content)
            mended.writestr(part, content)
    return copy.getvalue()


def _marks(data: bytes, names: list[str]) -> dict[str, _Marks]:
    marks: dict[str, _Marks] = defaultdict(_Marks)
    if not data.startswith(b"PK"):
        _mark_xls(data, names, marks)
        return marks
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        if "content.xml" in book.namelist():
            _mark_ods(book.read("content.xml"), marks)
        else:
            _mark_xlsb(book, names, marks)
    return marks


def _mark_xls(data: bytes, names: list[str], marks: dict[str, _Marks]) -> None:
    """A script leaves every formula's result empty, and writes the records in one run."""
    start = at = data.find(_XLS_START)
    offsets: list[int] = []
    name, found = "", list[tuple[str, int, int]]()
    while 0 <= at <= len(data) - 18:
        kind, size = struct.unpack_from("<HH", data, at)
        if kind == _BOUND_SHEET:
            offsets += struct.unpack_from("<I", data, at + 4)
        elif kind == _BOF:
            name = dict(zip(offsets, names, strict=False)).get(at - start, name)
        elif kind == _FORMULA:
            if data[at + 10 : at + 18] != _EMPTY_RESULT:
                return
            row, column = struct.unpack_from("<HH", data, at + 4)
            found.append((name, row, column))
        at = at + 4 + size if kind else -1
    for name, row, column in found:
        marks[name].uncalculated.append((row + 1, column + 1))


def _mark_ods(content: bytes, marks: dict[str, _Marks]) -> None:
    if not re.search(rb"-spanned=|table:formula=", content):
        return
    sheet, row, next_row, column = _Marks(), 0, 0, 0

    def start(tag: str, values: dict[str, str]) -> None:
        nonlocal sheet, row, next_row, column
        if tag == "table:table":
            sheet, next_row = marks[values.get("table:name", "")], 0
        elif tag == "table:table-row":
            row, next_row, column = next_row, next_row + int(values.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            down, across = (int(values.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down * across > 1:
                sheet.merged.append(((row, column), (row + down - 1, column + across - 1)))
            if "table:formula" in values and not any(key.endswith("value") for key in values):
                bare.append((sheet, (row + 1, column + 1)))
            column += int(values.get("table:number-columns-repeated", 1))

    bare: list[tuple[_Marks, tuple[int, int]]] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(content, True)
    # A spreadsheet saves a formula that gives an empty text in the same way, but signs its cells.
    for own, cell in bare if b"calcext:value-type" not in content else ():
        own.uncalculated.append(cell)


def _mark_xlsb(book: zipfile.ZipFile, names: list[str], marks: dict[str, _Marks]) -> None:
    targets: dict[str | None, str] = {}
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda _, values: targets.update(
        {values.get("Id"): values.get("Target", "")}
    )
    parser.Parse(book.read("xl/_rels/workbook.bin.rels"), True)
    for name, body in zip(names, _records(book.read("xl/workbook.bin"), _BUNDLE_SHEET), strict=False):
        target = targets[body[12 : 12 + 2 * int.from_bytes(body[8:12], "little")].decode("utf-16-le")]
        for cells in _records(book.read("xl/" + target.removeprefix("/xl/")), _MERGE_CELL):
            top, bottom, left, right = struct.unpack_from("<4I", cells)
            marks[name].merged.append(((top, left), (bottom, right)))


def _records(part: bytes, wanted: int) -> Iterator[bytes]:
    """Each starts with its kind and its size, seven bits to a byte."""
    at = 0
    while at < len(part):
        numbers = [0, 0]
        for which in (0, 1):
            for shift in range(0, 28, 7):
                numbers[which] |= (part[at] & 0x7F) << shift
                at += 1
                if part[at - 1] < 0x80:
                    break
        if numbers[0] == wanted:
            yield part[at : at + numbers[1]]
        at += numbers[1]
