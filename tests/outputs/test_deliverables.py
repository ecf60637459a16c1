"""The workbook and the report, and what the other exports gain from appraisal and capacities."""

import csv
import io
import json

import pytest

from solver import evaluate, read_files
from solver.analysis.appraisal import benefits
from solver.analysis.scenario import Scenario, apply_scenario
from solver.formats.writers import design, export, workbook
from solver.formats.writers.brief import summarise
from solver.formats.writers.design import DesignView
from solver.formats.writers.summary import summary_lines
from solver.formats.writers.wording import answer
from solver.network.instance import parse_instance
from tests.outputs.reading import Report, rows, sheets
from tests.outputs.samples import corridor, grid, one_link, pipes, priced, valley

AWKWARD = [
    "=1+1",
    "<r><t>x</t></r>",
    "https://example.org",
    "<script>alert(1)</script>",
    "</style>&amp;",
    "007",
]


def csv_rows(instance, result, appraisal=False):
    return list(csv.DictReader(io.StringIO(export(instance, result, "csv", appraisal).content.decode())))


def test_the_workbook_has_the_rejected_links_and_each_demands_cost_before_and_after():
    book = sheets(*priced(valley(), ["east"]))

    assert list(book) == [
        "Summary",
        "Assumptions",
        "Links",
        "Projects",
        "Demands",
        "Who gains",
        "Costliest failures",
    ]
    figures = {label: value for label, value, _ in book["Summary"].values}
    assert [figures[key] for key in ("Total cost", "Saving", "Build cost", "Budget")] == [89, 51, 38, 40]
    assert ("Unserved demand", "Allowed for 1 flow, at a cost of 20 a unit") in book["Assumptions"].values
    links = rows(book["Links"], "Id", "Status", "Benefit", "Benefit-cost ratio")
    assert links[2:5] == [
        ("quay", "built", 0, 0),
        ("track", "rejected", 30, 3),
        ("road", "existing", None, None),
    ]
    assert rows(book["Projects"], "Name", "Build cost", "Benefit", "Links") == [("bypass", 30, 70, 2)]
    assert rows(book["Demands"], "Destination", "Cost before", "Cost after", "Saving", "Unserved amount") == [
        ("Town", 100, 30, 70, 0),
        ("Farm", 40, 40, 0, 2),
    ]


def test_the_report_leads_with_the_answer_and_needs_nothing_else():
    report = Report.of(*priced(valley(), ["east"]))

    assert "Build bypass and quay, at a cost of 38." in report.text
    assert "Against doing nothing, that lowers the total cost by 51 (36.4%)." in report.text
    assert "Total | 140 | 89 | −51" in report.text
    assert (
        "Rejected | Link or project" in report.text
        and "track | Port – Farm | 5.66 | 20 | 30 | 3.00" in report.text
    )
    assert {"Map", "Assumptions", "What the gap means", "Unserved demand"} <= set(report.texts)
    assert report.tags.isdisjoint({"script", "link", "img", "a"})
    assert report.attributes.isdisjoint({"src", "href"})


def test_forcing_a_poor_link_lowers_the_saving():
    links = [{"status": "existing", "unit_cost": 9}, {"build_cost": 3, "unit_cost": 2}]
    links = [{"from": "A", "to": "B"} | link for link in [*links, {"build_cost": 20, "unit_cost": 8}]]
    document = {"links": links, "demands": [{"origin": "A", "destination": "B", "amount": 4}]}
    free = summarise(DesignView(*priced(document, [2])))
    links[2]["status"] = "required"
    forced = summarise(DesignView(*priced(document, [2])))

    assert (free.saving, forced.saving, forced.do_nothing_cost, forced.baseline_cost) == (25, 5, 36, 52)


def test_a_report_says_what_was_read_but_not_weighed_or_used(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,Capital cost (£m),Time (min),capacity\nA,B,2,5,9\n", "utf-8")
    plain, weighed = (
        Report.of(*priced(read_files(tmp_path / "links.csv", uniform_demand=1, **more).document, [1])).text
        for more in ({}, {"lifetime": 30, "routing_value": 0.2, "capacities": True})
    )
    for words in ("are added as they stand", "In the data, but not used"):
        assert words in plain and words not in weighed
    assert plain.index("are added as they stand") < plain.index("Summary")


def test_a_saving_is_money_a_year_while_the_weight_is_the_one_that_was_read(tmp_path):
    (tmp_path / "links.csv").write_text(
        "from,to,status,Capital cost (£),Time (min)\nA,B,existing,,9\nA,B,candidate,3000,4\n", "utf-8"
    )
    units = {"routing_value": 0.5, "periods_per_year": 300, "lifetime": 10}
    document = read_files(tmp_path / "links.csv", uniform_demand=10, **units).document
    # 20 trips save 5 minutes each, at 0.5 on 300 days; less a tenth of the 3,000.
    assert summarise(DesignView(*priced(document, [2]))).yearly_saving == pytest.approx(15_000 - 300)
    assert "worth £15,000 a year" in Report.of(*priced(document, [2])).text

    document["links"][1] |= {"status": "required", "unit_cost": 10}
    assert "the net present value is −£3,000" in Report.of(*priced(document, [2])).text

    document["costs"]["build_weight"] = 3
    assert summarise(DesignView(*priced(document, [2]))).yearly_saving is None


def test_a_road_with_another_capacity_each_way_counts_its_length_once(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,build_cost,length,capacity,reverse_capacity\nA,B,2,7,9,5\n")
    document = read_files(tmp_path / "links.csv", uniform_demand=1, capacities=True).document

    summary = summarise(DesignView(*priced(document, [1, 2])))

    assert (summary.built_links, summary.length, summary.built[0].length) == (2, 7, 7)
    assert rows(sheets(*priced(document, [1, 2]))["Projects"], "Length") == [(7,)]


def test_an_open_gap_and_a_sunk_cost_are_spelled_out():
    instance, result = priced(corridor(), ["bc"])
    result = result.model_copy(update={"lower_bound": 49.99999, "gap": 0.24, "optimal": False})

    text = Report.of(instance, result, sunk_cost=100).text

    assert "total cost below 149.999. This design costs 162, so a better one could save at most 12.1" in text
    assert "Doing nothing cannot carry" in text and "Essential" in text
    assert (
        summary_lines(DesignView(instance, result, sunk_cost=100))["Cost"]
        == "162 (build 20 + routing 42 + sunk 100)"
    )
    assert rows(sheets(instance, result)["Demands"], "Cost before", "Cost after") == [(None, 30), (None, 12)]


@pytest.mark.parametrize("text", AWKWARD)
def test_users_text_stays_text(text):
    link = {
        "id": text,
        "from": text,
        "to": "B\x00",
        "build_cost": 1,
        "unit_cost": 1,
        "metadata": {text: text},
    }
    document = {
        "name": text,
        "links": [link | {"project": text}],
        "uniform_demand": 1,
        "metadata": {"note": text},
    }
    instance, result = priced(document, [text])

    book, report = sheets(instance, result), Report.of(instance, result)

    assert book["Summary"]["A1"].value == text and ("Note", text) in book["Assumptions"].values
    assert rows(book["Links"], "Id", "From", "Project", f"metadata.{text}") == [(text,) * 4]
    cells = [cell for sheet in book.values() for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert report.texts.count(text) >= 4 and report.tags.isdisjoint({"script", "r"})


@pytest.mark.parametrize(
    "sample",
    [
        lambda: priced({"nodes": [{"id": "A"}], "links": [], "demands": []}, []),
        lambda: priced(valley(costs={"build_weight": 0}), []),
        lambda: one_link({"lon": 179, "lat": 5}, {"lon": -179, "lat": 5}, build_cost=0, unit_cost=0),
        lambda: one_link({"lon": 1, "lat": 5}, {"lon": 1, "lat": 5}, status="existing"),
        lambda: grid(3),
    ],
)
def test_odd_designs_are_written_too(sample):
    assert "none is better" in Report.of(*sample()).text
    assert sheets(*sample())["Summary"]["A2"].value.startswith("Build ")


def test_what_is_left_out_is_said(monkeypatch):
    for module, name in ((design, "APPRAISAL_SECONDS"), (benefits, "MOST_LINKS")):
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(workbook, "MOST_ROWS", 1)
    instance, result = priced(valley(), ["east"])

    book = sheets(instance, result)

    notes = " ".join(row[0] or "" for row in book["Summary"].values)
    assert "Demands has only 1 of 2 rows" in notes and "Links has only 1 of 6 rows" in notes
    assert "Only 1 of the 3 choices were appraised" in notes
    assert "Only 1 of the 3 choices were appraised" in Report.of(instance, result).text
    assert [row["essential"] for row in csv_rows(instance, result, True)][2:6] == ["", "false", "false", ""]


def test_tables_and_maps_take_the_appraisal_on_request(netdesign, saved, tmp_path):
    outputs = [
        part for ending in ("csv", "geojson", "svg", "xlsx", "html") for part in ("-o", f"out.{ending}")
    ]
    assert netdesign("solve", saved(valley()), "--appraisal", *outputs)[0] == 0

    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    track = next(feature["properties"] for feature in features if feature["properties"].get("id") == "track")
    assert [track[key] for key in ("status", "benefit", "ratio", "total_flow")] == ["rejected", 30, 3, 0]
    assert "rejected, flow 0, benefit 30, ratio 3" in (tmp_path / "out.svg").read_text()
    assert "track,Port,Farm,rejected" in (tmp_path / "out.csv").read_text()
    assert "benefit" not in csv_rows(*priced(valley(), ["east"]))[0]


def test_every_export_shows_how_full_a_link_is():
    own = [
        {
            "origin": "Well",
            "destination": "Town",
            "amount": 12,
            "unserved_cost": 10,
            "unit_costs": {"main": 4},
        }
    ]
    instance, result = priced(pipes(demands=own), ["small"])
    roomy = priced(pipes(), ["large"])

    main, small, left = csv_rows(instance, result)
    assert [
        float(row[key]) for row in (main, small) for key in ("utilisation", "routing_cost")
    ] == pytest.approx([1, 20, 1, 4])
    assert float(left["unserved_amount"]) == pytest.approx(2)
    assert json.loads(export(*roomy, "geojson").content)["features"][1]["properties"]["utilisation"] == 0.6
    assert "60% of its capacity of 20" in export(*roomy, "svg").content.decode()
    assert ("large", 20, 0.6) in rows(sheets(*roomy)["Links"], "Id", "Capacity", "Utilisation")
    assert rows(sheets(instance, result)["Demands"], "Cost before", "Cost after") == [pytest.approx((90, 44))]
    assert "large | Well – Town | 12 | 20 | 60%" in Report.of(*roomy).text
    assert summary_lines(DesignView(instance, result))["Capacity"] == "2 of 2 full: 'main', 'small'"
    assert summary_lines(DesignView(*roomy))["Capacity"] == "none is full; the fullest, 'large', is at 60%"


def test_a_drawn_link_is_measured_along_its_line_in_the_unit_of_the_others():
    parent = {
        "nodes": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 6000, "y": 0}],
        "links": [{"from": "A", "to": "B", "length": 6.5, "build_cost": 9, "unit_cost": 30}],
        "uniform_demand": 1,
    }
    line = [[0, 0], [3000, 4000], [6000, 0]]
    drawn = {"id": "new", "from": "A", "to": "B", "build_cost": 2, "unit_cost": 3, "geometry": line}
    scenario = Scenario.model_validate({"add_links": [drawn], "links": {"1": {"build_cost": 4}}})
    instance, result = priced(apply_scenario(parse_instance(parent), scenario, ["1"]), ["1", "new"])

    assert [float(row["length"]) for row in csv_rows(instance, result)] == [6.5, 10]
    assert summarise(DesignView(instance, result)).length == 16.5
    assert evaluate(instance, instance.options.initial_design).build_cost == 4


def test_the_units_and_the_discounting_that_files_were_read_with_are_assumptions(tmp_path):
    (tmp_path / "links.csv").write_text(
        "from,to,Length (km),Capital cost (£m),Time (min)\nA,B,3,2,5\n", "utf-8"
    )
    reading = read_files(tmp_path / "links.csv", uniform_demand=1, lifetime=30, discount_rate=0.035)

    summary = summarise(view := DesignView(*priced(reading.document, [1])))

    assert (summary.length, summary.length_unit, summary.build_cost_unit) == (3, "km", "£ × 1,000,000")
    assert answer(view, summary).startswith("Build A – B, at a capital cost of £2 million.")
    assert {("Lifetime", "30 years"), ("Discount rate", "3.5% a year")} <= {
        (a.label, a.value) for a in summary.assumptions
    }
