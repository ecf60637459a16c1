"""A table's columns, their units and its geometry are checked against one another."""

import csv
import datetime
import io
import math

import pytest
from pyproj import Geod, Transformer

from solver import Instance, Options, export, solve
from tests.readers.drawing import BY_LENGTH, TRIP, drawn, layer, site, street
from tests.readers.reading import DEMAND, LINKS, arcs, optimum, read, refusal, said, trips, warned, workbook
from tests.readers.samples import feature

OSLO = [(10.70, 59.91), (10.72, 59.91), (10.72, 59.92)]
GROUND = Geod(ellps="WGS84").line_length(*zip(*OSLO, strict=True))


def in_oslo(code, length_of=None, title="length"):
    points = [list(Transformer.from_crs(4326, code, always_xy=True).transform(*point)) for point in OSLO]
    ends = feature("Point", points[0], id="A"), feature("Point", points[2], id="B")
    lines = [
        feature(
            "LineString",
            points[k : k + 2],
            **({title: length_of(*OSLO[k : k + 2])} if length_of else {"capex": 1, "time": 1}),
        )
        for k in (0, 1)
    ]
    return {"map.geojson": layer(*ends, *lines, code=code), "od.csv": TRIP}


def mercator(*points):
    return math.dist(
        *(Transformer.from_crs(4326, 3857, always_xy=True).transform(*point) for point in points)
    )


@pytest.mark.parametrize("code", [4326, 3857, 25832])
@pytest.mark.parametrize(
    ("length_of", "title", "metres", "words"),
    [
        (mercator, "length", 1, "Web Mercator"),
        (lambda a, b: round(mercator(a, b) / 1000, 3), "length_km", 1000, "Web Mercator"),
        (math.dist, "length_m", 1, "degrees"),
    ],
)
def test_lengths_worked_out_on_a_flat_map_are_measured_on_the_ground(code, length_of, title, metres, words):
    reading = read(in_oslo(code, length_of, title), **BY_LENGTH)
    assert optimum(reading) == pytest.approx(GROUND / metres, rel=0.005)
    assert f"'{title}' was worked out in {words}" in warned(reading)


def along(*pieces, title="length"):
    """Each piece is where it ends, and its stated length."""
    starts = [0, *(end for end, _ in pieces)]
    lines = (street((a, 0), (b, 0), **{title: n}) for a, (b, n) in zip(starts, pieces, strict=False))
    return site("A", 0, 0), site("B", starts[-1], 0), *lines


@pytest.mark.parametrize(
    ("pieces", "title", "total"),
    [
        ([(300, 900), (600, 900), (900, 900)], "length", 900),
        ([(100, 0.9), (900, 0.9), (1300, 0.4)], "length", 1.3),
        ([(100, 500), (500, 500), (800, 500), (1000, 500)], "length_m", 1000),
        ([(950, 1000), (1000, 1000), (1500, 500), (1700, 200)], "length_m", 1700),
    ],
)
def test_lengths_left_over_from_before_a_split_are_measured(pieces, title, total):
    reading = drawn(*along(*pieces, title=title))
    assert optimum(reading) == pytest.approx(total)
    assert "left over from before lines were split" in warned(reading)


@pytest.mark.parametrize(
    ("pieces", "title", "words"),
    [
        ([(300, 900), (700, 400), (900, 200)], "length", "in 1 link ('feature 3')"),
        ([(300, 300), (700, 400)], "length_km", "about 1e+03 times"),
        ([(300, 600), (700, 800)], "length", "fits no usual unit"),
        ([(300, 30), (700, 440)], "length_m", "at worst it is 0.1 times"),
    ],
)
def test_lengths_that_only_contradict_the_map_are_kept_with_a_warning(pieces, title, words):
    reading = drawn(*along(*pieces, title=title))
    assert (optimum(reading), words in warned(reading)) == (pytest.approx(sum(n for _, n in pieces)), True)


@pytest.mark.parametrize(
    "pieces",
    [
        [(100, 100), (200, 100), (300, 100)],
        [(300, 0.4), (700, 0.5)],
        [(304.8, 1000), (609.6, 1000)],
        [(310, 0.3), (590, 0.3)],
    ],
)
def test_equal_winding_or_rounded_lengths_are_in_order(pieces):
    reading = drawn(*along(*pieces))
    assert (optimum(reading), reading.warnings) == (pytest.approx(sum(n for _, n in pieces)), [])


def test_exports_measure_web_mercator_on_the_ground():
    document = read(in_oslo(3857)).document
    assert sum(link.pop("length") for link in document["links"]) == pytest.approx(GROUND)
    instance = Instance.model_validate(document)
    table = export(instance, solve(instance, Options(max_iterations=1)), "csv").decode("utf-8-sig")
    assert sum(float(row["length"]) for row in csv.DictReader(io.StringIO(table))) == pytest.approx(GROUND)


def limited(*rows):
    return [street(a, b, Name=name, From=start, To=end) for a, b, name, start, end in rows]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ((0, 0), (500, 0), "Ash St", "West Ln", "Mill Rd"),
            ((500, 0), (500, 400), "Mill Rd", "Ash St", "Elm St"),
        ],
        [((0, 0), (500, 0), "one", 0, 0.5), ((500, 0), (500, 400), "two", 3.1, 3.5)],
        [((0, 0), (500, 0), "one", "Start", "End"), ((500, 0), (500, 400), "two", "Start", "End")],
    ],
)
def test_from_and_to_that_describe_a_line_are_not_its_nodes(rows):
    reading = drawn(site("A", 0, 0), site("B", 500, 400), *limited(*rows))
    assert (optimum(reading), "'From' and 'To'" in warned(reading)) == (900, True)


def test_a_node_at_two_places_is_named():
    rows = ((0, 0), (500, 0), "a", "A", "X"), ((500, 400), (900, 400), "b", "X", "B")
    assert "put 'X' at several places" in warned(drawn(*limited(*rows)))
    rows = rows[0], ((900, 0), (503, 0), "drawn backwards", "X", "B")
    assert drawn(*limited(*rows)).warnings == []
    sites = site("A", 0, 0), site("X", 500, 0), site("B", 900, 700)
    assert "put 'B' at several places" in warned(drawn(*sites, *limited(*rows)))


@pytest.mark.parametrize(
    "titles", [("start_node_name", "end_node_name"), ("bus0", "bus1"), ("here", "there")]
)
@pytest.mark.parametrize("by", ["id", "label"])
def test_lines_join_the_nodes_that_stand_at_their_ends_under_any_title(titles, by):
    where = {"A": (0, 0), "C": (1000, 0), "D": (500, -500), "B": (500, 500)}
    label = {name: name if by == "id" else number for number, name in enumerate(where, 1)}
    sites = (site(name, *position, tag=label[name]) for name, position in where.items())
    courses = {"AC": (500, 0), "DB": (500, 0), "CB": (1000, 500)}
    pipes = (
        street(where[a], bend, where[b], lanes=2, **{titles[1]: label[b], titles[0]: label[a]})
        for (a, b), bend in courses.items()
    )
    reading = drawn(*sites, *pipes)
    assert (arcs(reading), optimum(reading)) == (["A-C", "D-B", "C-B"], 2000)


@pytest.mark.parametrize(
    "files",
    [
        {"lines.csv": "name,bus1,bus0,capex,km\n,,,EUR,km\nx,Q,P,10,1.5\ny,R,Q,20,2\nTotal,,,30,\n"},
        {
            "x.csv": "here,there,capex,km\nP,Q,10,1.5\nQ,R,20,2\n",
            "n.csv": "name,x,y\nP,0,0\nQ,1.5,0\nR,3.5,0\n",
        },
        {"links.csv": "from,towards,capex,km\nP,Q,10,1.5\nQ,R,20,2\n"},
        {"l.csv": LINKS, "d.csv": "shipper,consignee,tonnes\nP,R,4\n"},
    ],
)
def test_columns_of_ends_are_known_by_their_values(files):
    reading = read({"d.csv": DEMAND} | files)
    assert (arcs(reading), optimum(reading)) == (["P-Q", "Q-R"], 44)


def test_another_table_that_names_nodes_adds_no_links():
    reading = read({"l.csv": LINKS, "d.csv": DEMAND, "turns.csv": "here,there,delay\nP,R,1\n"})
    assert (arcs(reading), "Skipped turns.csv" in warned(reading)) == (["P-Q", "Q-R"], True)


@pytest.mark.parametrize(
    ("length", "title", "cell", "cost"),
    [
        ("length_km", "build_cost_per_km", "10", 30),
        ("length_km", "Build cost (£/m)", "10", 30_000),
        ("length_km", "capex per metre", "10", 30_000),
        ("length (m)", "Construction cost (£m/km)", "10", 0.03),
        ("length (m)", "BuildCostPerKm", "10", 0.03),
        ("length (m)", "build_cost_eur_per_m", "10", 30),
        ("miles", "capex (USD per 100 ft)", "10", 1584),
        ("length_km", "build_cost", "10 €/m", 30_000),
        ("length_km", "build_cost\n,,,£/m", "10", 30_000),
        ("length (m)", "capex_km", "10", 0.03),
        ("length_km", "Build cost (£m)", "10", 10),
    ],
)
def test_a_rate_is_multiplied_by_the_length(length, title, cell, cost):
    reading = read({"l.csv": f"from,to,{length},{title}\nP,R,3,{cell}\n", "d.csv": DEMAND})
    assert reading.instance.links[0].build_cost == pytest.approx(cost)
    assert (reading.instance.units.build_cost_scale == 1e6) == ("£m" in title)


@pytest.mark.parametrize("title", ["cost_per_m2", "capex (€/kW)"])
def test_a_rate_per_something_else_gets_a_warning_and_is_not_in_millions(title):
    reading = read(
        {"l.csv": f"from,to,km,{title}\nP,R,3,10\n", "d.csv": DEMAND}, column=f"build_cost={title}"
    )
    assert ("not per length" in warned(reading), reading.instance.units.build_cost_scale) == (True, None)


def test_a_rate_takes_its_length_from_the_map_and_never_from_a_time():
    reading = drawn(site("A", 0, 0), site("B", 300, 400), street((0, 0), (300, 400), capex_per_km=10))
    assert optimum(reading) == 5
    links = {"l.csv": "from,to,time,capex_per_km\nP,R,7,10\n", "d.csv": DEMAND}
    assert refusal(links).file_faults[0].role == "length"
    assert optimum(read(links | {"n.csv": "id,x,y\nP,0,0\nR,300,400\n"}, crs="EPSG:27700")) == 5 + 4 * 7
    assert "taken to be in km" in warned(read(links | {"n.csv": "id,x,y\nP,0,0\nR,3,4\n"}))


def test_a_rate_for_carrying_is_brought_to_the_demands_unit():
    files = {"l.csv": "from,to,km,capex,transport cost per tonne-km\nP,R,3,0,0.1\n"}
    assert optimum(read(files | {"d.csv": "origin,destination,amount (kt)\nP,R,2\n"})) == pytest.approx(600)


@pytest.mark.parametrize(
    ("first", "second", "cell", "amount"),
    [
        ("tonnes", "amount_kt", "2", 2000),
        ("demand (kt)", "demand (t)", "500", 0.5),
        ("trips", "trips (000s)", "2", 2000),
        ("amount (kW)", "amount", "2 MW", 2000),
        ("demand_kwh", "demand_GJ", "3.6", 1000),
        ("flow (l/s)", "flow (m3/h)", "36", 10),
    ],
)
def test_amounts_are_brought_to_the_first_tables_unit(first, second, cell, amount):
    demand = {
        "a.csv": f"origin,destination,{first}\nP,Q,4\n",
        "b.csv": f"origin,destination,{second}\nP,R,{cell}\n",
    }
    assert trips(read({"l.csv": LINKS} | demand)) == [("P", "Q", 4), ("P", "R", pytest.approx(amount))]


@pytest.mark.parametrize(("title", "words"), [("load (MWh)", "(energy)"), ("load", "(no unit)")])
def test_loads_that_cannot_be_converted_are_added_with_a_warning(title, words):
    reading = read({"l.csv": LINKS, "a.csv": "id,load (kW)\nQ,4\n", "b.csv": f"id,{title}\nR,2\n"}, plant="P")
    assert ([amount for *_, amount in trips(reading)], words in warned(reading)) == ([4, 2], True)


def test_loads_their_prices_and_capacities_share_one_unit():
    files = {
        "l.csv": "from,to,build_cost,unit_cost,capacity (MW)\nP,Q,1,1,3\nQ,R,1,1,3\n",
        "a.csv": "id,load,unserved_cost (£/MW)\nQ,500 kW,7000\n",
        "b.csv": "id,load (MW),unserved_cost\nP,0,\nR,2,9000\n",
    }
    instance = read(files, plant="P", capacities=True).instance
    assert sorted((row.amount, row.unserved_cost) for row in instance.demands) == [(500, 7), (2000, 9)]
    assert (instance.links[0].capacity, instance.units.amount) == (3000, "kW")


def test_matrices_are_converted_by_their_names_but_a_class_of_trucks_is_no_unit():
    matrix = ",P,R\nP,0,2\nR,0,0\n"
    for names, amounts in ((("demand_t", "demand_kt"), [2, 2000]), (("demand_T", "demand_MT"), [2, 2])):
        reading = read({"l.csv": LINKS} | {f"{name}.csv": matrix for name in names})
        assert [amount for *_, amount in trips(reading)] == amounts


@pytest.mark.parametrize(
    ("title", "cell", "minutes", "is_doubted"),
    [
        ("time", "1:30", 90, True),
        ("time (h:mm)", "1:30", 90, False),
        ("time (mm:ss)", "1:30", 1.5, False),
        ("duration", "00:01:30", 1.5, False),
    ],
)
def test_clock_times_are_minutes(title, cell, minutes, is_doubted):
    reading = read({"l.csv": f"from,to,build_cost,{title}\nP,R,1,{cell}\n", "d.csv": DEMAND})
    assert (reading.instance.links[0].unit_cost, reading.instance.units.unit_cost) == (minutes, "min")
    assert ("mm:ss" in warned(reading)) == is_doubted


def test_a_workbooks_clock_times_may_pass_a_day_and_fill_a_matrix():
    times = [datetime.time(0, 15), datetime.timedelta(hours=26), 1.5, 0]
    rows = [["from", "to", "build_cost", "time (h)"], *(["P", "R", 1, time] for time in times)]

    def as_clock(book):
        book["links"]["D4"].number_format = "h:mm"

    reading = read({"s.xlsx": workbook({"links": rows}, as_clock), "d.csv": DEMAND})
    assert [link.unit_cost for link in reading.instance.links] == [15, 1560, 2160, 0]
    matrix = {"times.csv": ",P,R\nP,0:00,1:10\nR,1:10,0:00\n", "d.csv": DEMAND}
    assert optimum(read(matrix, build_per_length=0)) == 280
    assert "either as h:mm or in minutes" in str(refusal({"l.csv": LINKS + "P,R,1,0:15\n", "d.csv": DEMAND}))


@pytest.mark.parametrize(
    "rows",
    [
        "string,string,float,km",
        "text,text,int64,float (km)",
        "-,-,EUR,[km]",
        "str,str,double,double\nnode,node,EUR,km",
    ],
)
def test_rows_of_types_and_units_are_not_data(rows):
    files = {
        "a.csv": "from,to,build_cost,length (m)\nP,Q,1,500\n",
        "b.csv": f"from,to,build_cost,length\n{rows}\nQ,R,1,2\n",
    }
    reading = read(files | {"d.csv": DEMAND})
    assert [link.length for link in reading.instance.links] == [500, 2000]
    assert "as a row of units or types" in said(reading)


@pytest.mark.parametrize("row", ["Long Lane,Short Street", "s,t", "m,int"])
def test_places_that_are_named_like_types_or_units_are_data(row):
    reading = read(
        {"l.csv": f"from,to\n{row}\nP,R\n", "d.csv": DEMAND}, build_per_length=0, unit_per_length=0
    )
    assert len(reading.instance.links) == 2
