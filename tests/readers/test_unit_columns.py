"""Units that stand in a column of their own."""

import pytest

from tests.readers.reading import DEMAND, LINKS, read, refusal, trips, warned

PIPES = "from,to,build_cost,unit_cost\nP,Q,1,0\nQ,R,1,0\n"


def loads(titles, first, second):
    return {"links.csv": PIPES, "nodes.csv": f"id,is_plant,{titles}\nP,yes,,\nQ,,{first}\nR,,{second}\n"}


def links(titles, first, second):
    return {"links.csv": f"from,to,{titles}\nP,Q,{first}\nQ,R,{second}\n", "od.csv": DEMAND}


def amounts(reading):
    return [amount for *_, amount in trips(reading)]


@pytest.mark.parametrize("title", ["unit", "Units", "UoM", "load_unit", "Unit of measure", "unit of load"])
def test_loads_are_brought_to_the_first_rows_unit(title):
    reading = read(loads(f"load,{title}", "300,kW", "2,MW"))
    assert (amounts(reading), reading.document["units"]["amount"], reading.warnings) == (
        [300, 2000],
        "kW",
        [],
    )


def test_amounts_are_too():
    demand = "origin,destination,amount,unit\nP,R,2,t\nP,Q,500,kg\n"
    assert amounts(read({"links.csv": LINKS, "od.csv": demand})) == [2, 0.5]


@pytest.mark.parametrize(("second", "capacity"), [("900,kW", 900), ("1,MW", 1000)])
@pytest.mark.parametrize("title", ["unit", "capacity_unit"])
def test_capacities_take_the_unit_of_the_loads_whether_enforced_or_not(title, second, capacity):
    files = loads("load,unit", "300,kW", "200,kW")
    files["links.csv"] = f"from,to,build_cost,unit_cost,capacity,{title}\nP,Q,1,0,3,MW\nQ,R,1,0,{second}\n"
    assert [link.capacity for link in read(files, capacities=True).instance.links] == [3000, capacity]
    assert [link.soft_capacity for link in read(files).instance.links] == [3000, capacity]


@pytest.mark.parametrize(
    ("titles", "first", "second", "field", "values"),
    [
        ("build_cost,length,unit", "1,2,km", "1,500,m", "length", [2, 0.5]),
        ("build_cost,length,length_unit", "1,500,m", "1,2,km", "length", [500, 2000]),
        ("build_cost,time,unit", "1,30,min", "1,2,hours", "unit_cost", [30, 120]),
        ("build_cost,time,unit", "2,1,£m", "500,1,£k", "build_cost", [2, 0.5]),
        ("build_cost,unit_cost,unit", "2,1,£", "5,1,£", "build_cost", [2, 5]),
        ("build_cost,cost,cost_unit", "2,1,£", "5,1,£k", "unit_cost", [1, 1000]),
        ("length_km,capex,capex_unit", "2,5,£/m", "3,100,£/km", "build_cost", [10_000, 300]),
    ],
)
def test_lengths_times_and_costs_are_converted(titles, first, second, field, values):
    found = read(links(titles, first, second)).instance.links
    assert [getattr(link, field) for link in found] == pytest.approx(values)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (loads("load,unit", "3,kW", "2,therms"), "row 4, column 'unit': 'therms' is not a known unit"),
        (links("capex,time,capex_unit", "1,1,£", "1,1,$"), "'$' cannot be turned into '£'"),
        (links("capex,length,capex_unit", "1,1,£", "1,1,£/km"), "'£/km' cannot be turned into '£'"),
        (links("capex,unit_cost,unit", "1,1,£k", "1,1,£m"), "any of 'capex', 'unit_cost'"),
        (
            {"l.csv": LINKS, "od.csv": "origin,destination,amount,unit\nP,R,2,t\nP,Q,5,kg\nQ,R,1,\n"},
            "row 4, column 'unit': this row has no unit",
        ),
    ],
)
def test_what_is_ambiguous_is_refused(files, cause):
    assert cause in str(refusal(files))


@pytest.mark.parametrize(
    ("titles", "first", "second", "warning"),
    [
        ("load_kw,unit", "3,kW", "2,MW", "'load_kw' is read in the unit that it shows"),
        ("load,unit", "3,pallets", "2,boxes", "not known units"),
        ("load_kw,unit", "3,kW", "2,kW", ""),
        ("load,units", "3,12", "2,40", ""),
        ("load,height_unit", "3,m", "2,ft", ""),
    ],
)
def test_other_columns_convert_nothing(titles, first, second, warning):
    reading = read(loads(titles, first, second))
    assert amounts(reading) == [3, 2]
    assert warning in warned(reading) if warning else reading.warnings == []
