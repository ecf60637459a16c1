"""Files as people save them give the clean file's result."""

import gzip
import json
import unicodedata

import pytest

from tests.readers.reading import DEMAND, LINKS, REPOSITORY, read, refusal, said, trips, workbook, zipped

VALLEY = {path.name: path.read_text("utf-8") for path in sorted((REPOSITORY / "examples/valley").iterdir())}


def headed(change):
    return lambda text: change(text.split("\n", 1)[0]) + "\n" + text.split("\n", 1)[1]


def continental(text):
    return text.replace(",", ";").replace(".", ",")


FORMS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a BOM": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "CRLF, no last newline": lambda text: text.strip().replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "semicolons and decimal commas": continental,
    "a declared separator": lambda text: "sep=;\n" + continental(text),
    "tabs and decimal commas": lambda text: continental(text).replace(";", "\t"),
    "pipes": lambda text: text.replace(",", "|"),
    "padded cells": lambda text: text.replace(",", " , "),
    "padded quotes": lambda text: "\n".join('"' + r.replace(",", '" , "') + '"' for r in text.splitlines()),
    "header case and spaces": headed(
        lambda header: header.upper().replace("_", " ").replace("POPULATION", "population")
    ),
    "title rows": lambda text: "Valley study, draft 3\nFrom, to and more, 2031\n\n" + text,
    "a title over semicolons": lambda text: "Valley, draft\nMay, 2031\n" + continental(text),
    "blank rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "a margin and empty columns": lambda text: "".join(f",{row},,\n" for row in text.splitlines()),
    "a row of units": headed(lambda header: header + "\n,,-"),
    "comments": lambda text: "# made by a script\n" + text + "# the end\n",
    "a footnote": lambda text: text + "\nSource: a survey\n",
    "a totals row": lambda text: text + "Total,,99\n",
    "the header again": lambda text: text + text.split("\n")[0],
    "gzip": lambda text: gzip.compress(text.encode()),
}


def content(reading):
    return {key: value for key, value in reading.document.items() if key != "name"}


def test_the_example_tables_are_read_whole():
    document = read(VALLEY).document
    assert [len(document[part]) for part in ("nodes", "links", "demands")] == [6, 11, 12]
    assert document["nodes"][0] == {
        "id": "Brückau",
        "lon": -30.512,
        "lat": 45.204,
        "metadata": {"population": 48000},
    }
    assert document["links"][3] == {
        **{"id": "ridge", "from": "Côte Verte", "to": "Highmoor"},
        **{"build_cost": 22250.5, "unit_cost": 33, "length": 31.8},
    }
    assert document["demands"][10] == {"origin": "Millford", "destination": "Saltby", "amount": 260.25}


@pytest.mark.parametrize("save", FORMS.values(), ids=FORMS)
def test_a_saved_form_gives_the_clean_result(save):
    assert content(read({name: save(text) for name, text in VALLEY.items()})) == content(read(VALLEY))


def test_names_and_order_of_files_do_not_matter():
    anonymous = {f"{k}.txt": text for k, text in enumerate(reversed(VALLEY.values()))}
    assert content(read(anonymous)) == content(read(VALLEY))


def test_a_zip_made_on_a_mac_gives_the_clean_result():
    extras = {"__MACOSX/v/._links.csv": b"\0\5", "README.txt": "Hello", "v/old/links.csv": LINKS}
    archive = zipped({f"v/{name}": text for name, text in VALLEY.items()} | extras)
    assert content(read({"v.zip": archive})) == content(read(VALLEY))


def test_a_workbook_gives_the_clean_result():
    def typed(cell):
        return float(cell) if cell.lstrip("-").replace(".", "").isdigit() else cell

    sheets = {"About": [["A study of the valley"], ["Author", "the county"]]}
    for name, text in VALLEY.items():
        rows = [[None, *map(typed, row.split(","))] for row in text.splitlines()]
        sheets[f"Sheet{len(sheets)}"] = [[name], [], *rows]
    assert content(read({"v.xlsx": workbook(sheets)})) == content(read(VALLEY))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_json_file_is_read_in_any_encoding(encoding):
    document = read(VALLEY).document
    data = json.dumps(document, ensure_ascii=False).encode(encoding)
    assert read({"v.json": data}).document == read({"v.json.gz": gzip.compress(data)}).document == document


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["東京", "横浜"]),
        ("cp932", ["表参道", "さいたま"]),
        ("cp932", ["A駅", "B港"]),
        ("cp932", ["北", "南"]),
        ("cp932", ["ｼﾝｼﾞｭｸ", "ｼﾌﾞﾔ"]),
        ("cp1252", ["Zürich", "Genève"]),
        ("cp1252", ["São Paulo", "Malmö"]),
        ("cp1252", ["L’Haÿ", "Île d’Yeu"]),
        ("cp1250", ["Łódź", "Gdańsk"]),
        ("cp1250", ["Plzeň", "Třebíč"]),
        ("cp1251", ["Москва", "Нижний Новгород"]),
        ("cp1253", ["Αθήνα", "Πάτρα"]),
        ("cp1254", ["İzmir", "Muğla"]),
        ("gbk", ["北京", "上海"]),
        ("cp949", ["서울", "부산"]),
    ],
)
def test_a_code_page_is_detected_and_said(encoding, names):
    files = {"links.csv": "from,to,build_cost,unit_cost\n{},{},1,1\n", "od.csv": "o,d,trips\n{},{},2\n"}
    reading = read({name: text.format(*names).encode(encoding) for name, text in files.items()})
    assert trips(reading) == [(*names, 2)]
    assert "--encoding" in said(reading)


def test_the_encoding_can_be_given():
    links = LINKS.replace("Q", "Köln").encode("cp850")
    assert read({"l.csv": links, "d.csv": DEMAND}, encoding="cp850").instance.node_ids() == ["P", "Köln", "R"]


def test_utf8_with_a_stray_byte_is_refused_at_its_line():
    links = LINKS.replace("Q", "Köln").encode() + b"R,M\xfcnchen,1,1\n"
    assert "l.csv, line 4: this is not utf-8 text" in str(refusal({"l.csv": links, "d.csv": DEMAND}))


def test_leading_zeros_and_na_are_ids_of_their_own():
    files = {"l.csv": "from,to,build_cost,unit_cost\n01,1,1,1\n1,NA,1,1\n", "d.csv": "o,d,trips\n01,NA,2\n"}
    assert read(files).instance.node_ids() == ["01", "1", "NA"]


def amounts(delimiter, *cells, **settings):
    rows = [["origin", "destination", "amount"], *(["P", "R", f'"{cell}"'] for cell in cells)]
    files = {"l.csv": LINKS, "d.csv": "\n".join(map(delimiter.join, rows))}
    return [amount for *_, amount in trips(read(files, **settings))]


@pytest.mark.parametrize(
    ("delimiter", "cells", "values"),
    [
        (",", ["1,234", "1,234,567.5", "$12"], [1234, 1234567.5, 12]),
        (",", ["1,234"], [1234]),
        (",", ["1.234"], [1.234]),
        (",", ["1,234", "2,5"], [1.234, 2.5]),
        (";", ["1.234", "2,5"], [1234, 2.5]),
        (";", ["1.234", "2.5"], [1.234, 2.5]),
        (";", ["1,234"], [1.234]),
        (";", ["1 234,5", "1,5E+03", "12 €"], [1234.5, 1500, 12]),
        (";", ["1'234.5", "１２"], [1234.5, 12]),
        ("\t", ["0,125"], [0.125]),
        (",", ["12 t", "3.5t"], [12, 3.5]),
    ],
)
def test_numbers_are_read_as_their_column_writes_them(delimiter, cells, values):
    assert amounts(delimiter, *cells) == values


@pytest.mark.parametrize(
    ("delimiter", "cell", "point", "comma"), [(";", "1.250", 1.25, 1250), ("\t", "1,250", 1250, 1.25)]
)
def test_a_number_with_two_meanings_needs_the_decimal_mark(delimiter, cell, point, comma):
    with pytest.raises(ValueError, match=r"d.csv, row 2, column 'amount': .* give --decimal"):
        amounts(delimiter, cell)
    assert amounts(delimiter, cell, decimal="point") == [point]
    assert amounts(delimiter, cell, decimal="comma") == [comma]


@pytest.mark.parametrize("cells", [["1.5", "2,5"], ["1_000"], ["12 km", "300 m"], ["5%"], ["1,2,3"], ["2²"]])
def test_a_doubtful_number_is_refused(cells):
    with pytest.raises(ValueError, match="is not a number"):
        amounts(";", *cells)
