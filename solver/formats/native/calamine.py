"""The sheets of .xls, .xlsb and .ods workbooks. calamine fills the rectangle that a sheet's cells span."""

import io
import re
import zipfile
from typing import Any

_ERROR_CELL = re.compile(rb'<table:table-cell\b[^<>]*calcext:value-type="error"[^<>]*>')
_ERROR_MARKS = re.compile(rb'office:string-value=""|calcext:value-type="error"')


def run(name: str, data: bytes, wanted: list[str], most_cells: int, most_characters: int) -> dict[str, Any]:
    """Each sheet's rows; None for a hidden sheet that is not `wanted`."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    grids: dict[str, Any] = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(data)))
        for about in (about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
            grids[about.name] = None
            if about.visible == SheetVisibleEnum.Visible or about.name in wanted:
                sheet = book.get_sheet_by_name(about.name)
                most_cells -= (sheet.total_height + 1) * (sheet.total_width + 1)
                if most_cells < 0:
                    raise UserWarning("it is past the limit on cells: drop unused rows and columns", name)
                grids[about.name] = grid = sheet.to_python(skip_empty_area=False)
                most_characters -= sum(len(cell) for row in grid for cell in row if isinstance(cell, str))
                if most_characters < 0:
                    raise UserWarning("its text is past the limit on the size of files", name)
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
