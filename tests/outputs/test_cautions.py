"""What a reader of the report alone must be told: doubtful files, notional savings and assumed periods."""

import pytest

from solver import read_files, summarise, what_if
from solver.analysis.choices import told_apart
from solver.formats.writers.design import Annexes, DesignView
from tests.outputs.reading import Report, rows, sheets
from tests.outputs.samples import priced

SERVING = ["open North", *(f"lane {k}" for k in range(8))]


def depots(unserved_cost, **units):
    """A depot costs 500, and its free lanes carry 10 to each of 8 shops, for 2 each."""
    lanes = [
        {"id": f"lane {k}", "from": "North", "to": f"S{k}", "build_cost": 0, "unit_cost": 2} for k in range(8)
    ]
    return {
        "links": [
            *lanes,
            {"id": "open North", "from": "supply", "to": "North", "build_cost": 500, "unit_cost": 0},
        ],
        "demands": [{"origin": "supply", "destination": f"S{k}", "amount": 10} for k in range(8)],
        "costs": {"unserved_cost": unserved_cost},
        "units": units,
    }


def test_the_readers_warnings_and_unused_columns_reach_the_report_and_the_workbook(tmp_path):
    (tmp_path / "links.csv").write_text(
        "id,from,to,build_cost,unit_cost,closed_on,owner\nab,A,B,5,1,May,Town\n"
    )
    (tmp_path / "more links.csv").write_text("id,from,to,build_cost,unit_cost\nbc,B,C,5,1\n")
    (tmp_path / "od.csv").write_text("origin,destination,amount\nA,B,10\n")
    reading = read_files(tmp_path)
    solved = priced(reading.to_submit(), ["ab"])

    text, facts = Report.of(*solved).text, rows(sheets(*solved)["Assumptions"], "Assumption", "Value")

    warnings = [warning.replace(f"{tmp_path.parent}/", "") for warning in reading.warnings]
    assert any("Added up the links of 2 tables" in warning for warning in warnings)
    assert all(text.index(warning) < text.index("| Summary |") for warning in warnings)
    assert [value for label, value in facts if label == "Warning on the files"] == warnings
    assert ("Columns not used", f"{tmp_path.name}/links.csv: 'closed_on', 'owner'") in facts
    assert str(tmp_path.parent) not in text


def test_only_the_first_warnings_stand_beside_the_answer():
    document = depots(50) | {"provenance": {"warnings": [f"Doubt {k}." for k in range(7)]}}

    caveats = summarise(*priced(document, SERVING)).caveats

    assert [caveat.code for caveat in caveats] == ["file_warning"] * 6
    assert caveats[-1].text == "The assumptions list 2 more warnings on the files."


@pytest.mark.parametrize(
    "units", [{}, {"currency": "£", "period": "year", "lifetime": 1, "discount_rate": 0}]
)
def test_a_prohibitive_cost_avoided_is_no_headline_and_what_costs_money_comes_first(units):
    solved = priced(depots(1e9, **units), SERVING)

    brief, text = summarise(*solved), Report.of(*solved).text

    assert (brief.key_figures[1].label, brief.saving_share, brief.caveats) == ("Routing cost", None, [])
    assert brief.saving == 80e9 - 660
    assert "All of it is spent on open North; the rest cost nothing to build." in text
    assert "1. open North" in text[text.index("| Appraisal |") :]
    front = text[: text.index("| Map |")]
    assert not any(words in front for words in ("79,999", "billion", "best possible saving"))


@pytest.mark.parametrize("document", [depots(50), depots(1e9, revenue=True)])
def test_a_real_price_or_a_revenue_is_not_prohibitive(document):
    brief = summarise(*priced(document, SERVING[:-1]))

    assert brief.saving_share is not None and brief.caveats == []


def test_a_prohibitive_cost_that_is_still_paid_is_said_to_dwarf_the_rest():
    (caveat,) = summarise(*priced(depots(1e9), SERVING[:-1])).caveats

    assert caveat.code == "prohibitive_cost"
    assert "10,000,000,000, which dwarfs the other costs of 640" in caveat.text


@pytest.mark.parametrize(
    ("demand", "revenue", "settings", "said"),
    [
        ("amount", "total_revenue", {}, "no stated period, so it is taken as yearly"),
        ("trips per year", "total_revenue", {}, "states no period, so it is taken to be earned every year"),
        ("amount", "annual_revenue", {}, None),
        ("amount", "total_revenue", {"period": "year"}, None),
    ],
)
def test_revenue_of_no_stated_period_is_said_to_be_taken_as_yearly(tmp_path, demand, revenue, settings, said):
    (tmp_path / "links.csv").write_text("id,from,to,build_cost,unit_cost\npipe,Plant,Shop,1000,0\n")
    (tmp_path / "demand.csv").write_text(f"origin,destination,{demand},{revenue}\nPlant,Shop,10,120\n")
    reading = read_files(tmp_path, lifetime=30, discount_rate=0.04, **settings)

    caveats = summarise(*priced(reading.to_submit(), ["pipe"])).caveats

    assert [said in caveat.text for caveat in caveats] == [True] * bool(said)


def test_a_what_if_is_told_from_its_study_and_its_losers_come_before_the_unchanged():
    study = priced(depots(50) | {"name": "study"}, SERVING)
    changed = what_if(*study, links={"lane 7": {"status": "forbidden"}})
    solved = priced(changed.model_dump(by_alias=True, exclude_unset=True), SERVING[:-1])

    text = Report.of(*solved, annexes=Annexes(rivals=[DesignView(*study)])).text

    assert "A is this what-if. B is the study as it is." in text
    table = text[text.index("Against the study as it is") :]
    assert table.index("| S7 |") < table.index("| S0 |")


def test_the_pieces_of_a_street_are_told_apart():
    choices = [("link", "3", "Church Street"), ("link", "4", "Church Street"), ("link", "5", "Mill Lane")]

    assert told_apart(choices) == ["Church Street, link 3", "Church Street, link 4", "Mill Lane"]
