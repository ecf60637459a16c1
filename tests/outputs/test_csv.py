import csv
import io
import json

import pytest

from solver.formats.writers import export
from tests.outputs.samples import corridor, one_link, priced


def rows(instance, result):
    text = export(instance, result, "csv").content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def test_there_is_a_row_for_each_link_of_the_design():
    assert export(*priced(corridor(), ["bc"]), "csv").content.decode().splitlines() == [
        "id,from,to,status,directed,length,flow,reverse_flow,total_flow,"
        "unit_cost,reverse_unit_cost,build_cost,routing_cost",
        "ab,A,B,existing,false,5.0,3.0,1.0,4.0,5.0,7.0,0.0,22.0",
        "bc,B,C,built,false,5.0,3.0,1.0,4.0,5.0,5.0,20.0,20.0",
    ]


@pytest.mark.parametrize("formula", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"])
def test_text_that_a_spreadsheet_would_run_is_marked_as_text(formula):
    (row,) = rows(*one_link({"id": formula}, {}, id=formula, metadata={"note": formula}))

    assert row["id"] == row["from"] == row["metadata.note"] == "'" + formula


def test_a_formula_cannot_hide_behind_a_semicolon():
    (row,) = rows(*one_link({}, {}, id="a;=1+1", metadata={"b;@x": 1}))

    assert (row["id"], row["metadata.b;'@x"]) == ("a;'=1+1", "1")


@pytest.mark.parametrize("text", ["-5", "007", "A-B", 'say "hi", twice\nover', "東京"])
def test_ordinary_text_comes_back_as_it_was(text):
    assert rows(*one_link({"id": text}, {}))[0]["from"] == text


def test_a_byte_order_mark_comes_only_with_text_beyond_ascii():
    assert export(*one_link({"id": "Köln"}, {}), "csv").content.startswith(b"\xef\xbb\xbfid,")
    assert export(*one_link({"id": "Bonn"}, {}), "csv").content.startswith(b"id,")


def test_metadata_gets_a_column_for_each_key():
    (row,) = rows(*one_link({}, {}, metadata={"height": -2.5, "tags": ["a"], "flow": None}))

    assert (row["metadata.height"], row["metadata.tags"], row["metadata.flow"]) == ("-2.5", '["a"]', "")


def test_very_many_metadata_keys_share_one_column():
    metadata = {f"key {number}": number for number in range(201)}

    assert json.loads(rows(*one_link({}, {}, metadata=metadata))[0]["metadata"]) == metadata
