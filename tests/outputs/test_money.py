"""A design in money, and what must stand beside it. The right values are worked out by hand."""

import re
from datetime import UTC, datetime
from pathlib import Path

import pytest

from solver import appraise, read_files, solve, summarise
from tests.outputs.reading import Report, rows, sheets
from tests.outputs.samples import RAIL_UNITS, corridor, priced, railway

EXAMPLES = Path(__file__).parents[2] / "examples"
LIFE = sum(1.035**-year for year in range(1, 31))


def summary(document, link_ids=("chord",)):
    return summarise(*priced(document, link_ids))


def codes(document, link_ids=("chord",)):
    return [caveat.code for caveat in summary(document, link_ids).caveats]


def shop(**units):
    """A pipe that costs 1,000 earns 120 a period, and takes 20 to run. A far customer would bring 5 more."""
    return {
        "links": [
            {"id": "near", "from": "Plant", "to": "Shop", "build_cost": 1000, "unit_cost": 2},
            {"id": "far", "from": "Plant", "to": "Farm", "build_cost": 900, "unit_cost": 0},
        ],
        "demands": [
            {"origin": "Plant", "destination": "Shop", "amount": 10, "unserved_cost": 12},
            {"origin": "Plant", "destination": "Farm", "amount": 1, "unserved_cost": 5},
        ],
        "units": {"currency": "€", "revenue": True} | units,
    }


def test_the_whole_and_each_scheme_have_present_values():
    instance, result = priced(railway(), ["chord"])

    whole, (chord, tunnel) = summarise(instance, result), appraise(instance, result).choices

    assert (whole.benefit, whole.money.capital, whole.money.yearly_benefit) == (20_000, 10e6, 1.2e6)
    assert whole.money.present_benefit == pytest.approx(1.2e6 * LIFE)
    assert whole.money.net_present_value == pytest.approx(1.2e6 * LIFE - 10e6)
    assert whole.money.net_present_value == pytest.approx(whole.yearly_saving * LIFE)
    assert chord.money.benefit_cost_ratio == pytest.approx(whole.money.benefit_cost_ratio) == chord.ratio
    assert tunnel.money.net_present_value == pytest.approx(0.6e6 * LIFE - 12e6)
    assert whole.caveats == []


def test_the_time_saved_is_not_net_of_capital_turned_into_minutes():
    assert [(key.label, key.value) for key in summary(railway()).key_figures] == [
        ("Capital cost", "£10 million"),
        ("Time saved", "20,000 min a day"),
        ("Benefit a year", "£1.2 million"),
        ("Net present value", "£12.1 million"),
        ("Benefit-cost ratio", "2.21"),
    ]


def test_a_design_chosen_at_a_weight_of_0_is_still_valued_in_money():
    found = summary(railway(costs={"build_weight": 0}, budget=10))

    assert found.money == summary(railway()).money and found.caveats == []
    assert "1. chord | Ash – Cedar | 40 | 10 | 20,000 | 1.20 | 22.1 | 12.1 | 2.21" in (
        Report.of(*priced(railway(costs={"build_weight": 0}), ["chord"])).text
    )


def test_no_figure_in_money_is_made_up():
    labelled = summary(railway(units={"currency": "£", "unit_cost": "min"})).money
    lifeless = summary(
        railway(units={k: v for k, v in RAIL_UNITS.items() if k not in ("lifetime", "discount_rate")})
    ).money

    assert summary(railway(units={})).money is None
    assert (labelled.capital, labelled.yearly_benefit, labelled.net_present_value) == (10, None, None)
    assert (lifeless.yearly_benefit, lifeless.present_benefit, lifeless.benefit_cost_ratio) == (
        1.2e6,
        None,
        None,
    )


def test_revenue_and_profit_go_by_those_names():
    yearly, whole = (
        summary(shop(**units), ["near"])
        for units in ({"period": "year", "lifetime": 20, "discount_rate": 0}, {})
    )

    money = yearly.money
    assert (money.yearly_revenue, money.yearly_running_cost, money.yearly_profit) == (120, 20, 50)
    assert (money.present_revenue, money.present_profit, money.net_present_value) == (2400, 1000, 1000)
    assert [key.value for key in yearly.key_figures if key.label in ("Revenue", "Profit")] == [
        "€120 a year",
        "€50 a year",
    ]
    assert (whole.money.yearly_revenue, whole.money.present_revenue, whole.money.present_profit) == (
        None,
        120,
        -900,
    )
    assert "The revenue is €120, for a loss of €900." in Report.of(*priced(shop(), ["near"])).text


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (railway(units={"currency": "£", "unit_cost": "min"}), ["unlike_units"]),
        (railway(units={"unit_cost": "min", "period": "day"}), ["unlike_units", "no_lifetime"]),
        (railway(units={"unit_cost": "min", "period": "day"}, costs={"build_weight": 900}), []),
        (railway(units=RAIL_UNITS | {"routing_value": None}), ["unlike_units"]),
        (railway(units=RAIL_UNITS | {"periods_per_year": None}), ["default_periods"]),
        (railway(units=RAIL_UNITS | {"discount_rate": None}), ["not_discounted"]),
        (railway(units=RAIL_UNITS | {"discount_rate": 0}), []),
        (railway(costs={"build_weight": 2}), ["own_weight"]),
        (railway(units={}), []),
    ],
)
def test_unlike_units_and_deciding_defaults_stand_beside_the_answer(document, expected):
    assert codes(document) == expected
    text = Report.of(*priced(document, ["chord"])).text
    for caveat in summary(document).caveats:
        assert text.index(caveat.text) < text.index("| Summary |")


def test_a_years_revenue_against_capital_is_called_out_and_a_lifetime_mends_it(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,build_cost,unit_cost\nPlant,Shop,1000,0\n")
    (tmp_path / "demand.csv").write_text("origin,destination,amount,annual_revenue\nPlant,Shop,10,120\n")
    once, lasting = read_files(tmp_path), read_files(tmp_path, lifetime=30, discount_rate=0.035)

    nothing, built = (summarise(each.instance, solve(each.instance)) for each in (once, lasting))

    assert "revenue of a single year" in " ".join(once.warnings)
    assert (nothing.built_count, [caveat.code for caveat in nothing.caveats]) == (0, ["no_lifetime"])
    assert (built.built_count, built.caveats) == (1, [])
    assert built.money.net_present_value == pytest.approx(120 * LIFE - 1000)


def test_heat_that_pays_to_travel_by_default_is_called_out():
    readings = (
        read_files(EXAMPLES / "heat", snap=50, build_per_length=900, **more)
        for more in ({}, {"unit_per_length": 0})
    )

    paying, free = (summarise(each.instance, solve(each.instance)) for each in readings)

    assert [caveat.code for caveat in paying.caveats] == ["default_unit_cost"] and free.caveats == []
    assert "pays 1 for each m that it travels" in paying.caveats[0].text
    assert [each.unserved_amount / each.demand for each in (paying, free)] == pytest.approx(
        [0.27, 0.025], abs=0.005
    )
    assert codes(corridor(costs={"build_per_length": 10, "build_weight": 0}), ["bc"]) == []


def test_flows_past_a_soft_capacity_are_named_and_change_nothing():
    document = railway()
    for link, capacity in zip(document["links"], (1, 400, 500, 500, 1), strict=True):
        link["soft_capacity"] = capacity

    [caveat] = summary(document).caveats

    assert (caveat.code, caveat.links) == ("congestion", ["chord", "east"])
    assert "on 2 links: chord (200%) and east (125%)" in caveat.text
    assert summary(document).total_cost == summary(railway()).total_cost
    assert "east | 500 | 400 | 125" in Report.of(*priced(document, ["chord"])).text


def test_the_share_of_the_best_possible_saving_is_proven_and_rounded_down():
    instance, result = priced(railway(costs={"build_weight": 1000}), ["chord"])
    open_ = result.model_copy(
        update={"lower_bound": result.upper_bound - 5000, "gap": 0.0625, "optimal": False}
    )

    assert (summarise(instance, result).saving_share, summarise(instance, open_).saving_share) == (1, 2 / 3)
    assert "at least 66.6% of the best possible saving" in Report.of(instance, open_).text
    assert summary(corridor(), ["bc"]).saving_share is None


def test_the_report_has_its_date_and_sources_and_labels_every_built_scheme():
    links = [
        {"id": f"Scheme {k}", "from": "A", "to": "B", "build_cost": k, "unit_cost": 1} for k in range(1, 31)
    ]
    document = {"links": links, "uniform_demand": 1, "provenance": {"files": ["plan.xlsx", "od.csv"]}}
    today = datetime.now(UTC)

    few, many = (Report.of(*priced(document, [link["id"] for link in links[:count]])) for count in (8, 30))

    assert re.search(rf"\d+ \w+ ({today.year}|{today.year + 1}) · From plan.xlsx and od.csv", few.text)
    on_map = [
        report.texts[report.texts.index("Map") : report.texts.index("Appraisal")] for report in (few, many)
    ]
    assert sum(bool(re.fullmatch(r"\d\. Scheme \d", text)) for text in on_map[0]) == 8
    assert set(on_map[1]) >= {str(number) for number in range(1, 31)}


def test_the_workbook_gives_each_figure_its_unit():
    book = sheets(*priced(railway(), ["chord"]))

    figures = {label: value for label, value, _ in book["Summary"].values}
    assert (figures["Time saved (min a day)"], figures["Benefit (£ million a year)"]) == (20_000, 1.2)
    assert figures["Net present value (£ million)"] == pytest.approx(1.2 * LIFE - 10)
    titles = "Id", "Capital (£ million)", "Net present value (£ million)", "Flow (trips a day)"
    assert rows(book["Links"], *titles)[0] == ("chord", 10, pytest.approx(1.2 * LIFE - 10), 1000)
    assert rows(book["Who gains"], "Zone", "Gain (min a day)") == [("Ash", 20_000), ("Dale", 0)]


@pytest.mark.parametrize(
    ("table", "settings", "expected"),
    [
        ("from,to,time,capacity\nA,B,5,40\nB,A,5,60\n", {}, [60]),
        ("from,to,time,capacity\nA,B,5,40\n", {"capacity_scale": 10}, [400]),
        ("from,to,time,capacity_per_lane,lanes\nA,B,5,40,2\nB,C,5,,1\n", {}, [80, None]),
        ("from,to,time,capacity\nA,B,5,lots\nB,C,5,9\n", {}, [None, None]),
        ("from,to,time,capacity\nA,B,5,40\n", {"column": {"capacity": ""}}, [None]),
    ],
)
def test_capacities_that_are_not_enforced_are_kept_to_warn_by(tmp_path, table, settings, expected):
    (tmp_path / "links.csv").write_text(table)

    instance = read_files(tmp_path, uniform_demand=50, existing="links", **settings).instance

    assert [(link.capacity, link.soft_capacity) for link in instance.links] == [(None, k) for k in expected]


def test_a_plant_that_would_pass_its_capacity_is_named(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,build_cost,unit_cost\nP,H,1,0\nQ,H,9,0\n")
    (tmp_path / "nodes.csv").write_text("id,load,open_cost,capacity\nP,,5,20\nQ,,5,90\nH,30,,\n")
    instance = read_files(tmp_path).instance

    caveat, on_reading = summarise(instance, solve(instance)).caveats

    assert on_reading.code == "file_warning" and "'capacity'" in on_reading.text
    assert caveat.links == ["open P"] and "open P (150%)" in caveat.text
