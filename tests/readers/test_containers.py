"""Folders, zips and workbooks, and the limits that hold inside them."""

import gzip
import zipfile

import pytest

from solver.formats import InvalidFiles, files_at, read_files
from solver.model.limits import Limits
from tests.readers.reading import DEMAND, LINKS, read, refusal, said, trips, unzipped, workbook, zipped

SMALL = Limits(file_bytes=100_000)
SHEETS = {
    "links": [
        ["from", "to", "build_cost", "time", "directed"],
        [1, "01", 10, 0.5, False],
        ["01", 2.0, "7", 1, True],
    ],
    "od": [[None, 2, "01"], [1, 4, 5]],
}


def test_a_folder_gives_its_own_data_files_only(tmp_path):
    (tmp_path / "old").mkdir()
    extras = {
        "old/links.csv": LINKS,
        "README.txt": "Hi",
        "~$book.xlsx": "",
        "map.png": "",
        "result.json": "{}",
    }
    for name, text in ({"links.csv": LINKS, "demand.csv": DEMAND} | extras).items():
        (tmp_path / name).write_text(text)
    reading = read_files(files_at([tmp_path]))
    assert (trips(reading), reading.instance.name) == ([("P", "R", 4)], tmp_path.name)
    assert len(reading.warnings) == 1
    assert "result.json" in reading.warnings[0]


def test_a_path_that_gives_nothing_is_named(tmp_path):
    with pytest.raises(InvalidFiles, match=r"absent.csv: cannot be read: no such file"):
        files_at([tmp_path / "absent.csv"])
    with pytest.raises(InvalidFiles, match="holds no data files"):
        files_at([tmp_path])


def test_a_workbook_keeps_numbers_and_text_apart():
    reading = read({"b.zip": zipped({"b.xlsx": workbook(SHEETS)})})
    assert trips(reading) == [("1", "2", 4), ("1", "01", 5)]
    assert [(link.build_cost, link.directed) for link in reading.instance.links] == [(10, False), (7, True)]


@pytest.mark.parametrize(
    ("value", "shown"), [("#DIV/0!", "#DIV/0!"), ("=1+2", "formula without a saved value")]
)
def test_a_cell_without_a_value_is_not_read_as_zero(value, shown):
    (fault,) = refusal(
        {"b.xlsx": workbook(SHEETS | {"od": [[None, 2, "01", 1], [1, 4, 5, value], [2, 0, 0, 0]]})}
    ).file_faults
    assert (fault.file, fault.row, fault.column) == ("b.xlsx, sheet 'od'", 2, "1")
    assert shown in fault.cause


def test_a_hidden_sheet_is_read_only_on_request():
    def hide(book):
        book["draft"].sheet_state = "hidden"

    files = {"b.xlsx": workbook(SHEETS | {"draft": [["origin", "destination", "trips"], [1, 2, 9]]}, hide)}
    assert "sheet 'draft', which is hidden" in said(read(files))
    assert trips(read(files, table=["demand=draft"])) == [("1", "2", 9)]


def test_a_far_cell_is_refused_before_the_rectangle_is_filled():
    def stray(book):
        book["od"]["XFD1048576"] = 1

    assert "sheet 'od': the tables are past the limit" in str(refusal({"b.xlsx": workbook(SHEETS, stray)}))


def test_a_far_cell_that_is_only_formatted_does_no_harm():
    def paint(book):
        book["od"]["XFD1048576"].number_format = "0.0"

    assert len(trips(read({"b.xlsx": workbook(SHEETS, paint)}))) == 2


def test_a_shared_string_counts_each_time_that_it_is_used():
    parts = unzipped(workbook(SHEETS))
    parts["xl/sharedStrings.xml"] = f"<sst><si><t>{'x' * 30_000}</t></si></sst>"
    cells = '<row><c t="s"><v>0</v></c></row>' * 10
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet2.xml"] = (
        f"<w><sheetData>{cells}</sheetData></w>"
    )
    assert "past the limit of 100,000 characters" in str(refusal({"b.xlsx": zipped(parts)}, SMALL))


@pytest.mark.parametrize(
    "pack",
    [
        lambda data: data,
        gzip.compress,
        lambda data: zipped({"l.csv": data}),
        lambda data: zipped({f"{k}.csv.gz": gzip.compress(data[:60_000]) for k in range(2)}),
        lambda data: zipped(unzipped(workbook(SHEETS)) | {"xl/more.xml": data}),
    ],
    ids=["plain", "gzip", "zip", "several in a zip", "workbook"],
)
def test_the_size_limit_holds_for_what_is_unpacked(pack):
    assert "past the limit of 100,000 bytes" in str(refusal({"big": pack(b"1" * 200_000)}, SMALL))


@pytest.mark.parametrize(("width", "words"), [(30_000, "20,000"), (15_000, "31,000,000 cells")])
def test_one_very_long_row_is_refused(width, words):
    assert f"past the limit of {words}" in str(refusal({"l.csv": LINKS * 1000 + "x," * width}))


def test_a_zip_that_understates_its_size_is_damaged():
    honest = zipped({"l.csv": b"1" * 200_000})
    lying = honest.replace((200_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    assert "damaged" in str(refusal({"z.zip": lying}, SMALL))


@pytest.mark.parametrize(
    ("limits", "words"),
    [(Limits(links=1), "2 links"), (Limits(nodes=2), "3 nodes"), (Limits(demands=1), "2 demands")],
)
def test_the_instance_limits_hold_for_tables(limits, words):
    assert f"{words} is past the limit" in str(refusal({"b.xlsx": workbook(SHEETS)}, limits))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(50), "save it as .xlsx"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a text file"),
        (zipped({"content.xml": "<a/>"}), "save it as .xlsx"),
        (zipped({"roads.shp": "x"}), "not the .shp file of a shapefile"),
        (zipped({"map.png": "x"}), "only 'map.png'"),
        (zipped({"l.csv": LINKS}, zipfile.ZIP_BZIP2), "plain deflate"),
        (zipped({"l.csv": LINKS})[:-9], "cut short"),
        (gzip.compress(LINKS.encode(), mtime=0)[:-9], "cut short"),
        (zipped({"xl/workbook.xml": "<a"}), "workbook is damaged"),
    ],
    ids=range(10),
)
def test_a_file_that_cannot_be_read_is_told_what_to_do(data, words):
    assert words in str(refusal({"file": data}))
