"""Recognising tables and columns, and what becomes of them."""

import json

import pytest

from solver import evaluate
from tests.readers.reading import DEMAND, LINKS, read, refusal, said, trips

NODES = "id,x,y\nP,0,0\nQ,3,4\nR,6,0\n"


def links_of(text, **settings):
    return read({"l.csv": text}, uniform_demand=0, **settings).document["links"]


@pytest.mark.parametrize(
    "header",
    [
        "source,target,fixed_cost,variable_cost",
        "From Node ID,To Node ID,Construction cost (EUR),Travel time [min]",
        "A,B,capex,cost",
        "origin,destination,buildCost,unitCost",
        "起点,終点,建設費,所要時間",
    ],
)
def test_links_are_known_by_their_usual_names(header):
    assert links_of(header + "\nP,Q,10,2\n") == [{"from": "P", "to": "Q", "build_cost": 10, "unit_cost": 2}]


@pytest.mark.parametrize(
    "header",
    ["o_zone_id,d_zone_id,volume", "orig_taz,dest_taz,total", "O,D,Ton", "from,to,demand", "O,D,2040"],
)
def test_demand_is_known_by_its_usual_names(header):
    text = header.replace("O,D,2040", "origin,destination,2040") + "\nP,R,4\n"
    assert trips(read({"1.csv": LINKS, "2.csv": text})) == [("P", "R", 4)]


def test_any_column_can_be_mapped():
    files = {"1.csv": "here,there,euros,slog\nA,B,10,2\n", "2.csv": "out,back,n,folk\nA,B,1,7\n"}
    roles = ["from=here", "to=THERE", "build_cost=euros", "origin=out", "destination=back", "amount=folk"]
    reading = read(files, column=roles, cost_column="slog")
    assert evaluate(reading.instance, ["1"]).cost == 10 + 7 * 2


def test_a_row_of_data_is_not_taken_for_the_header():
    message = str(refusal({"1.csv": "here,there,euros\nA,B,10\nB,C,5\n"}, uniform_demand=1))
    assert "has the columns 'here', 'there', 'euros'" in message


@pytest.mark.parametrize("title", ["Source,County,Target,Rail\n", "From,2020,To,2030\nBy,the county\n"])
def test_a_title_that_reads_like_a_header_is_passed_over(title):
    assert links_of(title + LINKS) == links_of(LINKS)


def test_nodes_go_by_the_column_that_the_links_use():
    nodes = "id,name,x,y\n1,P,0,0\n2,Q,3,4\n3,R,6,0\n"
    node = read({"n.csv": nodes, "l.csv": LINKS, "d.csv": DEMAND}).document["nodes"][1]
    assert node == {"id": "Q", "x": 3, "y": 4, "metadata": {"id": 2}}


def test_demand_may_have_distances_and_links_may_have_volumes():
    files = {"1.csv": "from,to,length,volume\nP,R,5,70", "2.csv": "from,to,trips,distance\nP,R,4,5"}
    assert trips(read(files, build_per_length=1)) == [("P", "R", 4)]


def test_links_with_only_build_costs_are_asked_for_unit_costs():
    files = {"l.csv": "from,to,build_cost\nP,R,9", "d.csv": DEMAND}
    assert refusal(files).file_faults[0].setting == "cost_column"
    assert evaluate(read(files, unit_per_length=0).instance, ["1"]).cost == 9


def test_a_lone_letter_gives_way_to_a_full_name():
    assert links_of("origin,destination,b,build_cost,time\nP,Q,0.15,1,1\n")[0]["to"] == "Q"


def test_what_is_missing_is_named_with_the_columns_on_offer():
    error = refusal({"l.csv": "from,to,road,t0,t1,capacity\nP,R,A7,5,6,900\n", "d.csv": DEMAND})
    assert [fault.setting for fault in error.file_faults] == ["build_per_length", "cost_column"]
    assert "--build-per-length" in str(error)
    assert "--cost-column NAME (on offer: 'road', 't0', 't1'" in str(error)


def test_a_mapped_column_has_to_exist():
    (fault,) = refusal({"l.csv": LINKS, "d.csv": DEMAND}, column=["amount=tons"]).file_faults
    assert (fault.setting, fault.role, fault.choices) == ("column", "amount", ("amount",))


@pytest.mark.parametrize(
    ("links", "settings", "cost"),
    [
        ("from,to,length,time\nP,R,7,2", {}, 70 + 4 * 2),
        ("from,to,length\nP,R,7", {}, 70 + 4 * 7),
        ("from,to,length,time\nP,R,7,2", {"unit_per_length": 3}, 70 + 4 * 21),
        ("from,to\nP,R", {}, 60 + 4 * 6),
        ("from,to,unit_cost\nP,R,2", {}, 60 + 4 * 2),
        ("from,to,time\nP,R,2", {}, 20 + 4 * 2),
        ("from,to,time\nP,R,2", {"column": ["length="]}, 60 + 4 * 2),
        ("from,to,length,build_cost\nP,R,7,\nP,Q,1,5", {}, 70 + 4 * 7),
        ("from,to,length,build_cost,status\nP,R,7,,Existing\nP,Q,1,5,", {}, 4 * 7),
        ('from,to,wkt\nP,R,"LINESTRING (0 0, 3 4, 6 0)"', {}, 100 + 4 * 10),
    ],
)
def test_costs_come_from_columns_then_lengths_then_coordinates(links, settings, cost):
    reading = read({"n.csv": NODES, "l.csv": links, "d.csv": DEMAND}, build_per_length=10, **settings)
    assert evaluate(reading.instance, ["1"]).cost == cost


def test_nodes_alone_make_every_pair_a_candidate():
    reading = read({"n.csv": NODES, "d.csv": DEMAND}, build_per_length=10)
    assert evaluate(reading.instance, ["2"]).cost == 60 + 4 * 6
    assert "every pair" in said(reading)


def test_a_table_that_may_be_the_links_is_not_passed_over():
    files = {"n.csv": NODES, "d.csv": DEMAND, "x.csv": "here,there,euros\np1,r1,5\n"}
    assert refusal(files, build_per_length=1).file_faults[0].choices == ("x",)
    assert "links" not in read(files, build_per_length=1, table=["links="]).document


def test_two_tables_of_a_kind_add_up_unless_one_is_chosen():
    files = {"l.csv": LINKS, "am.csv": DEMAND, "pm.csv": DEMAND.replace("4", "9")}
    assert trips(reading := read(files)) == [("P", "R", 4), ("P", "R", 9)]
    assert "am.csv (4); pm.csv (9). To choose, give --table demand=NAME" in reading.warnings[0]
    assert "Skipped am.csv, with a demand of 4:" in read(files, table=["demand=pm"]).warnings[0]
    assert len(trips(read(files, table=["demand=pm", "demand=am"]))) == 2
    assert trips(read(files, table=["demand=pm"])) == [("P", "R", 9)]


def test_tables_can_complete_a_json_instance():
    network = {"links": [{"from": "P", "to": "R", "length": 2}], "options": {"seed": 5}}
    reading = read({"n.json": json.dumps(network), "d.csv": DEMAND}, build_per_length=10)
    assert (evaluate(reading.instance, ["1"]).cost, reading.instance.options.seed) == (20 + 4 * 2, 5)
    assert "give the links: keep one" in str(
        refusal({"n.json": json.dumps(network), "l.csv": LINKS, "d.csv": DEMAND})
    )


BOTH_WAYS = "from,to,length,time\nP,Q,4,1\nQ,P,6,2\nQ,R,3,3\n"
ROAD = {"from": "P", "to": "Q", "length": 5, "unit_cost": 1, "reverse_unit_cost": 2}


def test_opposite_rows_are_joined_at_their_mean_length():
    lone = {"from": "Q", "to": "R", "length": 3, "unit_cost": 3, "directed": True}
    assert links_of(BOTH_WAYS, build_per_length=1) == [ROAD, lone]


@pytest.mark.parametrize(
    ("text", "directions", "one_way"),
    [
        (BOTH_WAYS, "one-way", [True, True, True]),
        (BOTH_WAYS, "two-way", [False, False, False]),
        (LINKS, None, [False, False]),
        (BOTH_WAYS + "R,S,1,1\nS,T,1,1\n", None, [False] * 5),
        ("from,to,length,oneway\nP,Q,1,yes\nQ,P,1,yes\nQ,R,1,\n", None, [True, True, False]),
        ("from,to,length,oneway\nP,Q,1,yes\nQ,P,1,yes\nQ,R,1,no\n", "join", [False, False]),
        ("from,to,length,two_way\nP,Q,1,0\nQ,R,1,1\n", None, [True, False]),
        ("from,to,length,status\nP,Q,1,existing\nQ,P,1,\n", "join", [True, True]),
        ("from,to,length\nP,Q,1\nP,Q,2\nQ,P,1\n", "join", [False, True]),
    ],
)
def test_directions_follow_the_flag_then_the_column_then_the_rows(text, directions, one_way):
    links = links_of(text, build_per_length=1, directions=directions)
    assert [link.get("directed", False) for link in links] == one_way


def test_guesses_and_ignored_capacities_are_warnings():
    text = "from,to,length,Capacity (veh/h)\nP,Q,1,9\nQ,P,1,9\nQ,R,1,9\n"
    capacity, joining = read({"l.csv": text, "d.csv": DEMAND}, build_per_length=1).warnings
    assert "ignored 'Capacity (veh/h)'" in capacity
    assert "1 two-way link and 1 one-way link" in joining


@pytest.mark.parametrize(
    "matrix",
    [
        ",R,P,Q\nP,4,0,0\nQ,0,0,0\nR,0,7,0",
        "Trips a day\nfrom/to,P,Q,R,Total\nP,-,,4,4\nR,7,,-,7\nTotal,7,,4,11",
        "P,Q,R\nP,0,0,4\nQ,0,0,0\nR,7,0,0",
        "ZONE,r,p,Remarks\nP,4,0,checked\nR,0,7,",
        ",,Destination,\n,,P,R\nOrigin,P,0,4\n,R,7,0",
    ],
    ids=["in another order", "a pivot table", "without a corner", "restyled", "with captions"],
)
def test_a_matrix_is_matched_by_label(matrix):
    assert trips(read({"l.csv": LINKS, "m.csv": matrix})) == [("P", "R", 4), ("R", "P", 7)]


def test_a_matrix_may_have_other_origins_than_destinations():
    assert trips(read({"l.csv": LINKS, "m.csv": ",Q,R\nP,1,2"})) == [("P", "Q", 1), ("P", "R", 2)]


def test_a_matrix_of_places_called_a_and_b_is_no_table_of_links():
    files = {"1.csv": "A,B,build_cost,time\nA,B,1,1", "2.csv": ",A,B\nA,0,3\nB,0,0"}
    assert trips(read(files)) == [("A", "B", 3)]


def test_a_matrix_of_distances_is_no_demand():
    assert "found no demand" in str(refusal({"l.csv": LINKS, "distances.csv": ",P,R\nP,0,6\nR,6,0"}))


def test_one_refusal_lists_every_fault_with_its_file_row_and_column():
    error = refusal(
        {
            "n.csv": "id,lon,lat\nP,-33.9,151\nQ,1,1\nR,2,2\nQ,3,3\n",
            "l.csv": "A title\n\nfrom,to,build_cost,time\nP,Q,,1\nQ,R,5,inf\nQ,S,-2,1\nP,R,1,2,5\n",
            "m.csv": ",P,Q,R\nP,0,1,2\nQ,1,0\nr ,n/a,1,0\n",
        }
    )
    found = {(fault.file, fault.row, fault.column): fault.cause for fault in error.file_faults}
    expected = {
        ("n.csv", 2, "lat"): "latitude 151",
        ("n.csv", 5, "id"): "already in row 3",
        ("l.csv", 4, "build_cost"): "blank",
        ("l.csv", 5, "time"): "not a finite number",
        ("l.csv", 6, "to"): "no node 'S'",
        ("l.csv", 6, "build_cost"): "negative",
        ("l.csv", 7, None): "5 cells",
        ("m.csv", 3, None): "2 amounts, but the header 3 labels",
        ("m.csv", 4, "P"): "'n/a' is not a number",
        ("m.csv", 4, ""): "did you mean 'R'?",
    }
    assert found.keys() == expected.keys()
    assert all(words in found[place] for place, words in expected.items())


def test_faults_of_the_whole_instance_point_back_at_their_rows():
    twice = "id,from,to,build_cost,time\nx,P,Q,1,1\n\nx,Q,R,1,1\n"
    assert (
        str(refusal({"l.csv": twice, "d.csv": DEMAND}))
        == "l.csv, row 4: link id 'x' is already used by row 2. "
        "To number the links instead, give --column link_id="
    )
    message = str(refusal({"l.csv": BOTH_WAYS, "d.csv": DEMAND + "R,P,1\n"}, build_per_length=1))
    assert message.startswith("d.csv, row 3: no route leads from 'R' to 'P'")
    assert "--one-way none" in message


def test_an_unclosed_quote_does_not_swallow_rows():
    text = 'from,to,build_cost,time,name\nP,Q,1,1,"High St\nQ,R,1,1,Low St\n'
    assert "l.csv, row 2: a quotation mark is not closed" in str(refusal({"l.csv": text}, uniform_demand=1))


def test_degrees_in_x_and_y_are_guessed_only_where_no_cost_depends_on_it():
    nodes = "id,x,y\nP,139.7012,35.6581\nQ,139.7671,35.6812\nR,139.7005,35.6897\n"
    with_lengths = read(
        {"n.csv": nodes, "l.csv": "from,to,length\nP,R,3", "d.csv": DEMAND}, build_per_length=1
    )
    assert with_lengths.instance.nodes[0].lon == 139.7012
    without = read({"n.csv": nodes, "d.csv": DEMAND}, build_per_length=1)
    assert without.instance.nodes[0].x == 139.7012
    assert "--coordinates lonlat" in without.warnings[0]
