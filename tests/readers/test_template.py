import io

import openpyxl
import pytest

from app.cli.errors import CommandError
from app.cli.template import template
from solver.formats.template import template_workbook
from tests.readers.reading import optimum, read
from tests.readers.test_import_route import post


def test_the_template_is_imported_without_a_warning_and_solves(service):
    response = service.http.get("/v1/template")
    assert response.headers["content-disposition"] == 'attachment; filename="netdesign-template.xlsx"'
    answer = post(service, {"study.xlsx": response.content}).json()
    assert answer["warnings"] == []
    assert [table["kind"] for table in answer["tables"]] == ["nodes", "links", "demand"]
    # The bypass and the hill road.
    cost = 13000 + 5000 + 1150 * 23 + 200 * 22 + 120 * 11 + 300 * 14
    assert service.solve(answer["instance"])["upper_bound"] == cost
    assert optimum(read({"study.xlsx": response.content})) == cost


def test_the_templates_empty_columns_are_read_once_they_are_filled_in():
    book = openpyxl.load_workbook(io.BytesIO(template_workbook()))
    book["Links"]["I4"], book["Demand"]["D2"] = "yes", 40
    book["Links"]["J2"] = 900
    book.save(filled := io.BytesIO())
    reading = read({"study.xlsx": filled.getvalue()}, capacities=True)
    assert reading.instance.links[0].capacity == 900
    assert [link.id for link in reading.instance.links if link.directed] == ["Tunnel"]
    assert reading.instance.demands[0].unserved_cost == 40


def test_the_command_never_writes_over_a_study(tmp_path):
    template(path := tmp_path / "study.xlsx")
    assert path.read_bytes() == template_workbook()
    path.write_bytes(b"a month's work")
    for name, words in ((path, "exists"), (tmp_path / "study.csv", "must end in .xlsx")):
        with pytest.raises(CommandError, match=words):
            template(name)
    assert path.read_bytes() == b"a month's work"
