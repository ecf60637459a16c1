"""A planner's tables: several of a kind, matrices, trips, loads, projects, budgets and units."""

import pytest

from solver import evaluate
from solver.network import build_network
from tests.readers.reading import DEMAND, LINKS, arcs, optimum, read, refusal, said, trips, warned, workbook

SITES = "id,x,y\nA,0,0\nB,3,0\nC,3,4\n"
ONE_TRIP = "origin,destination,trips\nA,B,1\n"
KM = ",A,B,C\nA,0,9,6\nB,9,0,4\nC,6,4,0\n"
SCHEMES = [
    [
        "Scheme",
        "From station",
        "To station",
        "Length (km)",
        "Capital cost (£m)",
        "Journey time (min)",
        "Status",
    ],
    ["L1", "P", "Q", 14, 0, 20, "Existing"],
    ["S1", "Q", "R", 12, 180, 13, "Committed"],
    ["S2", "P", "R", 11, 150, 15, "Proposed"],
]
STUDY = {"study.xlsx": workbook({"Schemes": SCHEMES}), "d.csv": DEMAND.replace("4", "1000")}


def test_a_blank_amount_is_no_demand():
    files = {
        "l.csv": "from,to,length\n1,2,1\n2,3,1\n",
        "d.csv": "o_zone_id,d_zone_id,volume\n1,1,\n1,2,3\n1,3,\n",
    }
    reading = read(files, build_per_length=10)
    assert (optimum(reading), "2 blank amounts" in warned(reading)) == (13, True)


@pytest.mark.parametrize("title", ["trip_id", "year", "departure_time"])
def test_a_row_without_an_amount_is_one_trip(title):
    links = "from,to,build_cost,unit_cost\nA,B,10,5\nA,B,100,1\n"
    reading = read(
        {"l.csv": links, "trips.csv": f"{title},origin,destination\n1001,A,B\n1002,A,B\n1003,B,A\n"}
    )
    assert (optimum(reading), f"an amount of 1, not '{title}'" in warned(reading)) == (25, True)


def test_a_guessed_amount_is_a_warning_and_can_be_declined():
    files = {"l.csv": LINKS, "d.csv": "origin,destination,folk\nP,R,7\n"}
    assert "took 'folk' as the amount" in warned(read(files))
    assert trips(read(files, column=["amount="])) == [("P", "R", 1)]


def test_ignored_demand_is_given_by_its_amount():
    files = {"l.csv": LINKS, "d.csv": DEMAND + "P,P,1200.5\n"}
    assert "an amount of 1,200.5" in build_network(read(files).instance).warnings[0]
    assert "of 1,204.5 in all" in warned(read(files, uniform_demand=1))


@pytest.mark.parametrize(
    ("name", "matrix"),
    [
        ("km", KM),
        ("matrix", KM),
        ("distances", ",A,B,C\nA,,9,6\nB,,,4\nC,,,\n"),
        ("km", KM.replace("4", "inf")),
    ],
    ids=["by its name", "beside a list of demand", "half of it", "with a missing link"],
)
def test_a_matrix_of_distances_gives_the_links(name, matrix):
    reading = read({"sites.csv": SITES, f"{name}.csv": matrix, "demand.csv": ONE_TRIP}, build_per_length=10)
    assert optimum(reading) == 99
    assert arcs(reading)[:2] == ["A-B", "A-C"]


def test_matrices_of_distance_and_time_make_one_table():
    files = {"km.csv": KM, "minutes.csv": ",A,B,C\nA,0,2,6\nB,3,0,4\nC,6,4,0\n", "od.csv": ONE_TRIP}
    link = {"from": "A", "to": "B", "length": 9, "unit_cost": 2, "reverse_unit_cost": 3}
    assert read(files, build_per_length=1).document["links"][0] == link


def test_two_tables_of_links_add_up():
    header = "from,to,status,build_cost,unit_cost\n"
    files = {"roads.csv": header + "A,B,existing,0,10\n", "projects.csv": header + "A,B,candidate,20,1\n"}
    assert optimum(read(files | {"od.csv": ONE_TRIP.replace(",1", ",10")})) == 30


def test_a_whole_table_is_marked_and_brought_to_the_first_ones_units():
    files = {
        "roads.csv": "id,from,to,length_km,time_min\n1,A,B,2,10\n",
        "new.csv": "id,from,to,length_m,time_s,status\n1,A,B,1500,60,existing\n",
        "od.csv": ONE_TRIP,
    }
    links = read(files, existing=["roads"], candidate=["new.csv"], build_per_length=1).instance.links
    assert [(k.id, k.status, k.length, k.unit_cost) for k in links] == [
        *(("1", "existing", 2, 10), ("new 1", "candidate", 1.5, 1))
    ]
    assert refusal(files, existing=["rods"]).file_faults[0].choices == ("roads", "new", "od")


def test_times_in_one_table_and_lengths_in_another_get_a_warning():
    files = {
        "a.csv": "from,to,length,time\nA,B,2,10\n",
        "b.csv": "from,to,length\nA,B,3\n",
        "od.csv": ONE_TRIP,
    }
    assert "they measure different things" in warned(read(files, build_per_length=1))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "design.csv",
            "from,to,flow,reverse_flow,total_flow,unit_cost,build_cost,routing_cost\nP,Q,1,0,1,1,1,1\n",
        ),
        ("links_old.csv", LINKS.replace("10", "1")),
        ("again.csv", LINKS),
        ("total.csv", DEMAND),
    ],
)
def test_results_and_copies_are_not_added(name, text):
    reading = read({"links.csv": LINKS, "demand.csv": DEMAND, name: text})
    assert (optimum(reading), f"Skipped {name}" in warned(reading)) == (44, True)


@pytest.mark.parametrize(
    ("text", "settings", "minutes"),
    [
        ("length_km,speed\nA,B,3,30", {"column": ["speed=speed"]}, 6),
        ("length_m,maxspeed\nA,B,1609.344,30 mph", {"column": ["speed=maxspeed"]}, 2),
        ("length_mi,speed\nA,B,1,20", {"column": ["speed=speed"]}, 3),
        ("length_km,maxspeed\nA,B,3,none", {"column": ["speed=maxspeed"], "speed": 18}, 10),
        ('length_km,speed\nA,B,120.5,"1,205"', {"column": ["speed=speed"]}, 6),
        ("length_ft\nA,B,1000", {"speed": 18.288}, 1),
    ],
)
def test_time_comes_from_length_and_speed(text, settings, minutes):
    reading = read({"l.csv": f"from,to,{text}", "od.csv": ONE_TRIP}, build_per_length=0, **settings)
    assert (optimum(reading), reading.warnings) == (pytest.approx(minutes), [])


PIPES = "from,to,build_cost,unit_cost\nN,a,10,1\na,b,10,1\nb,S,10,1\n"
LOADS = "site,load\na,2\nb,3\n"


@pytest.mark.parametrize(
    ("files", "settings", "cost"),
    [
        ({"sites.csv": LOADS}, {"plant": ["N"]}, 20 + 2 + 6),
        ({"sites.csv": LOADS}, {"plant": ["N", "S"]}, 25),
        ({"demand.csv": LOADS.replace("load", "amount")}, {"plant": ["N", "S"]}, 25),
        ({"sites.csv": LOADS, "plants.csv": "id,open_cost\nN,1\nS,50\n"}, {}, 1 + 28),
        ({"sites.csv": LOADS, "works.csv": "id,capex\nS,7\n"}, {"plant": ["works"]}, 7 + 20 + 4 + 3),
        ({"sites.csv": "id,type,demand\nS,plant,\na,house,2\nb,house,3\n"}, {}, 27),
        ({"sites.csv": "id,load,unserved_cost\na,2,9\nb,3,4\n"}, {"plant": ["N"]}, 10 + 2 + 12),
        ({"sites.csv": "id,load,total_revenue\na,2,18\nb,3,12\n"}, {"plant": ["N"]}, 10 + 2 + 12),
    ],
)
def test_loads_are_fed_by_the_plants_worth_opening(files, settings, cost):
    assert optimum(read({"pipes.csv": PIPES} | files, **settings)) == cost


def test_loads_without_a_plant_ask_for_one():
    files = {"pipes.csv": PIPES, "sites.csv": LOADS}
    assert refusal(files).file_faults[0].setting == "plant"
    assert "no node or table 'W'" in str(refusal(files, plant=["W"]))


def test_plants_may_feed_sites_in_straight_lines():
    sites = "id,x,y,load,open_cost\nA,0,0,,5\nB,3,0,,100\nC,3,4,1,\n"
    assert optimum(read({"sites.csv": sites}, build_per_length=1)) == 5 + 5 + 5


def test_cut_off_places_are_named_once_or_left_out_with_their_amount():
    pairs = "".join(f"{a},{b},2\n" for a in "PQRXY" for b in "PQRXY" if a != b)
    files = {"l.csv": LINKS + "X,Y,1,1\n", "d.csv": "origin,destination,amount\n" + pairs}
    (fault,) = refusal(files).file_faults
    assert "12 pairs of places, with a demand of 24 in all" in fault.cause
    assert ("Cut off: 'X', 'Y'." in fault.cause, fault.setting) == (True, "skip_unreachable")
    for reading in (
        read(files, skip_unreachable=True),
        read({"l.csv": files["l.csv"]}, uniform_demand=2, skip_unreachable=True),
    ):
        assert (len(trips(reading)), "a demand of 24 in all" in warned(reading)) == (8, True)


def test_statuses_projects_and_unserved_costs_come_from_columns():
    links = (
        "from,to,build_cost,time,project,status\nP,Q,1,1,west,Under construction\nQ,R,2,1,west,\nP,R,9,1,,\n"
    )
    reading = read({"l.csv": links, "d.csv": "from,to,trips,revenue\nP,R,4,1.5\nP,Q,1,\n"}, budget=5)
    assert [(k.project, k.status) for k in reading.instance.links[:2]] == [
        ("west", "required"),
        ("west", "candidate"),
    ]
    assert [row.unserved_cost for row in reading.instance.demands] == [1.5, None]
    assert (reading.instance.budget, optimum(reading)) == (5, 3 + 6 + 1)
    assert "at 'revenue' for each unit" in warned(reading)


def test_a_study_is_read_as_it_is_kept_with_a_warning_of_its_units():
    reading = read(STUDY)
    assert [(k.id, k.status, k.unit_cost) for k in reading.instance.links] == [
        *(("L1", "existing", 20), ("S1", "required", 13), ("S2", "candidate", 15))
    ]
    (warning,) = reading.warnings
    assert all(words in warning for words in ("'Capital cost (£m)'", "'Journey time (min)'", "--lifetime"))
    assert not read(STUDY, build_weight=1).warnings


def test_plain_settings_give_the_build_weight():
    settings = {"build_cost_scale": 1e6, "routing_value": 0.2, "periods_per_year": 300, "lifetime": 30}
    reading = read(STUDY, discount_rate=0.035, **settings)
    present_value = sum(1000 * 33 * 0.2 * 300 / 1.035**year for year in range(1, 31))
    design = evaluate(reading.instance, [])
    assert design.cost / design.routing_cost == pytest.approx((180e6 + present_value) / present_value)
    assert (reading.warnings, "The build weight is" in said(reading)) == ([], True)
    assert read(STUDY, **settings).instance.costs.build_weight == pytest.approx(1e6 / 30 / 60)


@pytest.mark.parametrize(
    ("build", "unit", "differ"),
    [
        ("capex_gbp", "unit_cost (£)", False),
        ("Capex (£k)", "unit_cost (£)", True),
        ("capex_meur", "time", True),
    ],
)
def test_units_that_the_headers_show_are_compared(build, unit, differ):
    assert bool(read({"l.csv": f"from,to,{build},{unit}\nP,R,1,1\n", "d.csv": DEMAND}).warnings) == differ


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"discount_rate": 3.5, "lifetime": 30}, "give 0.035"),
        ({"discount_rate": 0.035}, "needs --lifetime"),
        ({"lifetime": 30, "build_weight": 2}, "leave out --build-weight"),
    ],
)
def test_settings_that_do_not_make_a_weight_are_refused(settings, words):
    assert words in str(refusal(STUDY, **settings))


@pytest.mark.parametrize("settings", [{}, {"column": {"project": "Package"}}])
def test_a_scheme_names_the_link_and_a_package_beside_it_is_its_project(settings):
    links = "Scheme,from,to,build_cost,unit_cost,Package\nS1,A,B,5,1,Calder\nS2,B,C,7,1,Calder\nS3,A,C,9,1,\n"
    reading = read({"l.csv": links, "d.csv": ONE_TRIP}, **settings)
    assert [(link.id, link.project) for link in reading.instance.links] == [
        ("S1", "Calder"),
        ("S2", "Calder"),
        ("S3", None),
    ]
    assert (optimum(reading), warned(reading)) == (13, "")


def test_a_second_column_of_projects_gets_a_warning():
    links = "from,to,build_cost,unit_cost,Project,Package\nA,B,5,1,p,x\nB,C,7,1,q,x\n"
    assert "did not use 'Package', which may hold a project" in warned(
        read({"l.csv": links, "d.csv": ONE_TRIP})
    )
