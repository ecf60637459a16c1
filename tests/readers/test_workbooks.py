"""Merged cells, and formulas that no spreadsheet has calculated."""

import io
import struct

import pytest
import xlsxwriter
import xlwt

from tests.readers.layers import ods
from tests.readers.reading import DEMAND, LINKS, optimum, read, refusal, trips, warned, workbook, zipped

SCHEME = [
    ["from", "to", "build_cost", "unit_cost", "project"],
    ["P", "R", 10, 1, "East"],
    ["Q", "R", 20, 1, None],
]


def merged(rows, *ranges):
    return workbook({"links": rows}, lambda book: [book["links"].merge_cells(cells) for cells in ranges])


def xls(rows, edit=lambda sheet: None):
    sheet = (book := xlwt.Workbook()).add_sheet("links", cell_overwrite_ok=True)
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    edit(sheet)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xlsb(rows, cells):
    """With one merged range: its first and last row, and its first and last column."""

    def record(kind, body=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(body)])
            + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for down, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", down) + bytes(13))
        for across, cell in ((k, cell) for k, cell in enumerate(row) if cell is not None):
            kind, value = (6, text(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
            sheet += record(kind, struct.pack("<II", across, 0) + value)
    sheet += record(146) + record(176, struct.pack("<4I", *cells)) + record(130)
    book = (
        record(156, bytes(8) + text("rId1") + text("links"))
        + record(144)
        + record(157, bytes(26))
        + record(132)
    )
    links = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    return zipped(
        {"xl/workbook.bin": book, "xl/_rels/workbook.bin.rels": links, "xl/worksheets/sheet1.bin": sheet}
    )


SPANNING = (
    '<table:table-cell office:value-type="string" table:number-rows-spanned="2">'
    "<text:p>East</text:p></table:table-cell>"
)
FORMS = {
    "xlsx": lambda: merged(SCHEME, "E2:E3"),
    "xls": lambda: xls(SCHEME, lambda sheet: sheet.write_merge(1, 2, 4, 4, "East")),
    "xlsb": lambda: xlsb(SCHEME, (1, 2, 4, 4)),
    "ods": lambda: ods(
        [SCHEME[0], [*SCHEME[1][:4], SPANNING], [*SCHEME[2][:4], "<table:covered-table-cell/>"]]
    ),
}


@pytest.mark.parametrize("format", FORMS)
def test_a_merged_cell_holds_for_its_whole_range(format):
    reading = read({f"s.{format}": FORMS[format](), "d.csv": DEMAND})
    assert ([link.project for link in reading.instance.links], optimum(reading)) == (["East", "East"], 34)


def test_merged_titles_totals_and_footnotes_are_still_no_data():
    rows = [["Valley study"], [], *SCHEME, ["Total", None, 30], [], ["Source: invented for a test"]]
    reading = read({"s.xlsx": merged(rows, "A1:E1", "E4:E5", "A6:B6", "A8:E9"), "d.csv": DEMAND})
    assert (len(reading.instance.links), optimum(reading)) == (2, 34)


def test_a_header_of_two_rows_is_read_as_one():
    rows = [["From", "To", "Cost", None, "Length"], [None, None, "Build", "Unit", "km"], ["P", "R", 10, 2, 7]]
    instance = read({"s.xlsx": merged(rows, "A1:A2", "B1:B2", "C1:D1"), "d.csv": DEMAND}).instance
    (link,) = instance.links
    assert (link.build_cost, link.unit_cost, link.length, instance.units.length) == (10, 2, 7, "km")


def test_origins_may_be_merged_down_and_amounts_across():
    rows = [["origin", "destination", "amount"], ["P", "Q", 1], [None, "R", 2]]
    assert trips(
        read({"l.csv": LINKS, "s.xlsx": workbook({"od": rows}, lambda book: book["od"].merge_cells("A2:A3"))})
    ) == [("P", "Q", 1), ("P", "R", 2)]
    rows = [[None, "P", "Q", "R"], ["P", 0, 3, None], ["Q", 0, 0, 0], ["R", 0, 0, 0]]
    assert trips(
        read({"l.csv": LINKS, "s.xlsx": workbook({"od": rows}, lambda book: book["od"].merge_cells("C2:D2"))})
    ) == [("P", "Q", 3), ("P", "R", 3)]


def test_a_merged_cost_may_be_a_sum_and_gets_a_warning():
    reading = read({"s.xlsx": merged(SCHEME, "C2:C3", "E2:E3"), "d.csv": DEMAND})
    assert (optimum(reading), "'build_cost' counts in full" in warned(reading)) == (24, True)


def scripted(column, values):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet("links")
        for down, row in enumerate(SCHEME):
            sheet.write_row(down, 0, [*row, "note"])
        for down, value in enumerate(values, 1):
            sheet.write_formula(down, column, "=D2*5", None, value)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "column"),
    [
        ("s.xlsx", lambda: scripted(2, [0, 0]), "build_cost"),
        ("s.xlsx", lambda: scripted(4, [0, 0]), "project"),
        ("s.xls", lambda: xls(SCHEME, lambda sheet: sheet.write(1, 2, xlwt.Formula("D2*5"))), "build_cost"),
        (
            "s.ods",
            lambda: ods([SCHEME[0], ["P", "R", '<table:table-cell table:formula="of:=[.D2]*5"/>', 1, "x"]]),
            "build_cost",
        ),
    ],
)
def test_a_formula_that_was_never_calculated_is_no_zero_and_no_blank(name, data, column):
    (fault,) = refusal({name: data(), "d.csv": DEMAND}, build_per_length=1).file_faults
    assert (fault.row, fault.column, "never calculated" in fault.cause) == (2, column, True)


def test_formulas_with_values_and_those_in_unused_columns_do_no_harm():
    assert [
        link.build_cost for link in read({"s.xlsx": scripted(2, [5, 0]), "d.csv": DEMAND}).instance.links
    ] == [5, 0]
    assert optimum(read({"s.xlsx": scripted(5, [0, 0]), "d.csv": DEMAND})) == 14


def test_ids_that_a_spreadsheet_has_rounded_get_a_warning():
    rows = [SCHEME[0], ["P", "R", 10, 1, 9.007199254740993e18]]
    assert "too long to keep their last digits" in warned(read({"s.xlsx": merged(rows), "d.csv": DEMAND}))
