"""The units of an instance: the weight that they give, where they come from, and how they vary."""

import pytest

from solver import InvalidInstance, read_files
from solver.analysis.measures import measures_of
from solver.analysis.scenario import Scenario, apply_scenario
from solver.analysis.sweep import parse_sweep, plan_sweep, point_document, point_instance
from solver.analysis.variables import Variation, Vary, variables_of
from solver.network.instance import parse_instance
from tests.outputs.samples import RAIL_UNITS, railway

# The payment a year that is worth 1 today, from published annuity tables: 1 / 18.3920 and 1 / 15.3725.
AT_3_5, AT_5 = 0.0543713, 0.0650514
OLD_KEYS = {"build_cost_unit": "£ × 1,000,000", "unit_cost_unit": "min", "length_unit": "km"}
OLD_WEIGHTING = {"routing_value": 0.5, "periods_per_year": 300, "lifetime": 10}


def weight(document):
    return parse_instance(document).costs.build_weight


def child(document, **scenario):
    return apply_scenario(parse_instance(document), Scenario.model_validate(scenario), None)


def old(metadata, **costs):
    return {key: value for key, value in railway().items() if key != "units"} | {
        "metadata": metadata,
        "costs": costs,
    }


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        (RAIL_UNITS, 1e6 * AT_3_5 / (0.2 * 300)),
        ({"lifetime": 20}, 0.05),
        ({"lifetime": 20, "period": "day"}, 0.05 / 365),
        ({"lifetime": 20, "period": "hour"}, 0.05),
        ({"lifetime": 20, "currency": "£", "build_cost_scale": 1e6, "unit_cost": "£"}, 50_000),
        ({"lifetime": 20, "currency": "£", "build_cost_scale": 1e6, "unit_cost": "£ × 1,000,000"}, 0.05),
        ({"currency": "£", "build_cost_scale": 1e6, "unit_cost": "min", "period": "day"}, 1),
    ],
)
def test_units_give_the_build_weight_unless_they_only_label(units, expected):
    assert weight(railway(units=units)) == pytest.approx(expected, rel=1e-5)
    assert weight(railway(units=units, costs={"build_weight": 7})) == 7


@pytest.mark.parametrize(
    ("units", "words"),
    [
        ({"discount_rate": 0.03}, "needs a `lifetime`"),
        ({"discount_rate": 3.5, "lifetime": 30}, "3.5% is 0.035"),
        ({"routing_value": 1e-200, "periods_per_year": 1e-200}, "check their sizes"),
    ],
)
def test_units_that_make_no_sense_are_refused(units, words):
    with pytest.raises(InvalidInstance, match=words):
        parse_instance(railway(units=units))


def test_units_in_metadata_keep_their_meaning():
    read = parse_instance(old(OLD_KEYS | OLD_WEIGHTING | {"build_weight_as_read": 4.0}, build_weight=4.0))
    changed = parse_instance(old(OLD_KEYS | OLD_WEIGHTING | {"build_weight_as_read": 4.0}, build_weight=2))

    assert (read.units.currency, read.units.build_cost_scale, read.units.lifetime) == ("£", 1e6, 10)
    assert (changed.units.unit_cost, changed.units.lifetime) == ("min", None)
    assert (read.costs.build_weight, changed.costs.build_weight) == (4, 2)
    assert read.metadata["length_unit"] == read.units.length == "km"


@pytest.mark.parametrize(
    "notes", [{"lifetime": 30}, OLD_WEIGHTING, {"routing_value": "high", "periods_per_year": []}]
)
def test_notes_in_metadata_never_set_the_weight(notes):
    assert weight(old(notes)) == weight(child(old(notes), demand_scale=2)) == 1


def test_a_scenario_varies_the_rate_and_the_value_of_time_and_the_weight_follows():
    assert weight(child(railway(), discount_rate=0.05)) == pytest.approx(1e6 * AT_5 / 60, rel=1e-5)
    assert weight(child(railway(), routing_value=0.4)) == pytest.approx(1e6 * AT_3_5 / 120, rel=1e-5)
    twice = child(child(railway(), routing_value=0.4), discount_rate=0.05)
    assert weight(twice) == pytest.approx(1e6 * AT_5 / 120, rel=1e-5)
    assert weight(child(railway(units={}), lifetime=30, discount_rate=0.05)) == pytest.approx(AT_5, rel=1e-5)


def test_a_weight_that_the_user_stated_does_not_follow_the_rate():
    assert weight(child(railway(costs={"build_weight": 0}), discount_rate=0.05)) == 0
    assert weight(child(railway(), discount_rate=0.05, build_weight=3)) == 3
    assert weight(child(railway(), build_weight=None)) == 1


def test_every_variable_can_be_set_by_a_scenario_and_swept():
    document = railway(budget=500, costs={"unserved_cost": 90})
    parent = parse_instance(document)
    assert set(variables_of(parent)) == set(Vary.__args__) == set(Variation.model_fields)
    for key in variables_of(parent):
        values, _ = plan_sweep(parent, parse_sweep({"vary": key, "steps": 3}))
        point = point_instance(parent, key, values[0])
        assert point.model_dump() == parse_instance(point_document(document, key, values[0])).model_dump()
        made = parse_instance(child(document, **{key: values[0]}))
        assert (made.budget, made.costs, made.units) == (point.budget, point.costs, point.units), key


@pytest.mark.parametrize(
    ("units", "asked", "words"),
    [
        ({}, {"values": [0.03]}, "needs a `lifetime`"),
        ({"lifetime": 30}, {"steps": 3}, "no `discount_rate` to choose values around"),
        (RAIL_UNITS, {"values": [0.02, 3.5]}, "3.5% is 0.035"),
    ],
)
def test_a_sweep_of_the_rate_is_refused_where_it_would_mean_nothing(units, asked, words):
    with pytest.raises(InvalidInstance, match=words):
        plan_sweep(parse_instance(railway(units=units)), parse_sweep({"vary": "discount_rate"} | asked))


@pytest.mark.parametrize(
    ("units", "written"),
    [
        (RAIL_UNITS, ["£2 million", "2 min a day", "2 min a day", "2 trips a day"]),
        (
            {"currency": "CHF", "build_cost_scale": 1e3, "unit_cost": "CHF"},
            ["2 thousand CHF", "2 CHF", "2 CHF", "2"],
        ),
        ({"unit_cost": "km", "amount": "t", "period": "year"}, ["2", "2 t·km a year", "2", "2 t a year"]),
        (
            {"currency": "€", "revenue": True, "lifetime": 30},
            ["€2", "€2 a year", "€2 a year", "2 units a year"],
        ),
    ],
)
def test_each_kind_of_figure_has_its_unit_and_a_sum_of_unlike_units_has_none(units, written):
    measures = measures_of(parse_instance(railway(units=units)))
    kinds = measures.build_cost, measures.routing_cost, measures.total_cost, measures.amount
    assert [measure.of(2) for measure in kinds] == written


def test_titles_fill_in_the_units_and_settings_add_the_rest(tmp_path):
    (tmp_path / "links.csv").write_text(
        "from,to,Length (km),Capital cost (£m),Time (min)\nA,B,3,2,5\n", "utf-8"
    )
    (tmp_path / "od.csv").write_text("origin,destination,Trips per day\nA,B,10\n")

    reading = read_files(tmp_path, routing_value=0.2, lifetime=30, discount_rate="3.5%")

    assert reading.document["units"] == {k: v for k, v in RAIL_UNITS.items() if k != "periods_per_year"}
    assert reading.instance.costs.build_weight == pytest.approx(1e6 * AT_3_5 / (0.2 * 365), rel=1e-5)
    assert "counted 365 times a year" in " ".join(reading.warnings)
    assert reading.instance.provenance.files == [f"{tmp_path.name}/links.csv", f"{tmp_path.name}/od.csv"]


def test_a_caption_a_later_table_or_a_setting_gives_a_unit_that_the_titles_lack(tmp_path):
    (tmp_path / "a links.csv").write_text("from,to,time,build_cost\nA,B,5,1\n")
    (tmp_path / "b links.csv").write_text("from,to,time (min),build_cost\nB,C,5,1\n")
    (tmp_path / "od.csv").write_text("Daily trips in the base year,,\n,A,C\nA,0,4\nC,4,0\n")

    shown = read_files(tmp_path).instance.units
    told = read_files(
        tmp_path, period="week", amount_unit="crates", cost_unit="h", currency="CHF"
    ).instance.units

    assert (shown.unit_cost, shown.amount, shown.period) == ("min", "trips", "day")
    assert (told.unit_cost, told.amount, told.period, told.currency) == ("h", "crates", "week", "CHF")
