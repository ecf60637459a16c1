"""Advice is safe to follow, and a form can show the control for whatever a message advises."""

import re

import pytest

from solver.formats import FileFault, InvalidFiles
from solver.formats.remedies import remedies_of, with_field_names
from solver.formats.tables.unused import SUSPECTS
from tests.readers.drawing import BY_LENGTH, site, street, town
from tests.readers.reading import DEMAND, LINKS, REPOSITORY, optimum, read, refusal, said, warned, workbook

PLAIN = {"l.csv": LINKS, "d.csv": DEMAND}
ISLANDS = '{"links": [{"from": "P", "to": "Q", "build_cost": 1, "unit_cost": 1}], "uniform_demand": 1, %s}'
NODES = '"nodes": [{"id": "P"}, {"id": "Q"}, {"id": "R"}]'
HOMES = "id,load,connection_cost\nQ,1,100\nR,2,7\n"
PLANTS = "id,open_cost\nP,5\n"
CORNER = site("A", 0, 0), site("B", 300, 400)
MODELLED = "from,to,build_cost,time\nP,Q,0,1\nQ,R,0,1\nP,X,0,5\nX,R,0,5\n"


def links(titles, *rows):
    return {"l.csv": "\n".join([f"from,to,{titles}", *rows, ""])}


def with_column(title, *cells):
    """Two ways from P to R, which cost 14 and 50."""
    return links(
        f"build_cost,unit_cost,{title}",
        *(f"{a},{b}" for a, b in zip(("P,R,10,1", "P,R,42,2"), cells, strict=True)),
    )


def on_a_map(*features):
    return {"l.csv": None, "d.csv": None} | town(*features)


def loads(homes, plants=PLANTS):
    return {"d.csv": None, "homes.csv": homes, "plants.csv": plants}


# The files, their settings, flags that a message advises, and the best cost once they are given.
# `=NAME` and `=VALUE` in the advice stand for any.
CASES = {
    "a status that is none": (with_column("status", "dreamt of", ""), {}, "--column status=", 14),
    "a blank build cost": (links("build_cost,length", "P,Q,1,1", "Q,R,,1"), {}, "--build-per-length 2", 11),
    "a blank time": (links("build_cost,time,km", "P,Q,1,1,1", "Q,R,1,,1"), {}, "--speed 30", 14),
    "words for costs": (links("build_cost,cost,toll", "P,R,1,high,3"), {}, "--cost-column toll", 13),
    "no unit costs": (links("build_cost", "P,R,1"), {}, "--unit-per-length 0", 1),
    "links that all exist": (links("time", "P,R,1"), {}, "--existing l", 4),
    "a repeated id": (with_column("id", "a", "a"), {}, "--column link_id=", 14),
    "a budget that is too small": ({}, {"budget": 5}, "--budget 30", 44),
    "a grid as degrees": ({"n.csv": "id,lon,lat\nP,0,0\nQ,5,500\nR,9,0\n"}, {}, "--coordinates plane", 44),
    "metres as degrees": ({"n.csv": "id,lon,lat\nP,0,0\nQ,5,500\nR,9,0\n"}, {}, "--crs EPSG:27700", 44),
    "text for a shape": (with_column("geometry", "bendy", ""), {}, "--column geometry=", 14),
    "no route in JSON": (
        {"l.csv": None, "d.csv": None, "i.json": ISLANDS % NODES},
        {},
        "--skip-unreachable",
        3,
    ),
    "no demand": ({"d.csv": None}, {}, "--uniform-demand 1", 44),
    "a doubtful number": ({"d.csv": "origin;destination;amount\nP;R;1.000\n"}, {}, "--decimal comma", 3530),
    "a code page": (
        {"d.csv": "origin,destination,amount,note\nP,R,4,été\n".encode("cp1252")},
        {},
        "--encoding cp1252",
        44,
    ),
    "a second table": ({"more.csv": "from,to,build_cost,unit_cost\nP,R,1,1\n"}, {}, "--table links=l", 44),
    "a toll": (with_column("toll", 9, 0), {}, "--column unit_cost=toll", 42),
    "a rate": (links("km,cost_per_km", "P,R,3,10"), {}, "--column build_cost=cost_per_km", 42),
    "a speed": (links("km,capex,maxspeed", "P,R,3,10,60"), {}, "--column speed=maxspeed", 22),
    "a mode": (with_column("mode", "bus", "car"), {}, "--where mode=car", 50),
    "a state": (with_column("state", "rejected", "planned"), {}, "--column status=state", 50),
    "access": (with_column("access", "no", "yes"), {}, "--column open=access", 50),
    "a closure": (with_column("closure", "yes", "no"), {}, "--column closed=closure", 50),
    "a bundle": (with_column("bundle", "x", "x"), {}, "--column project=bundle", 56),
    "a flow direction": (with_column("flow_dir", "TF", "FT"), {}, "--column direction=flow_dir", 50),
    "a one-way tag": (with_column("car_oneway", "-1", "no"), {}, "--column directed=car_oneway", 50),
    "a two-way tag": (
        links("capex,time,is_twoway", "R,P,10,1,no", "R,P,42,2,yes"),
        {},
        "--column two_way=is_twoway",
        50,
    ),
    "F for false": (
        links("capex,time,oneway", "R,P,10,1,F", "P,R,42,2,F"),
        {},
        "--column directed=oneway",
        14,
    ),
    "one-way rows": (links("capex,time,directed", "R,P,10,1,yes"), {}, "--one-way none", 14),
    "opposite rows": (links("capex,time", "P,R,10,1", "R,P,20,1"), {}, "--directions two-way", 14),
    "capacities": (with_column("capacity", 1, 9), {}, "--capacities", 50),
    "too little capacity": (
        links("capex,time,capacity", "P,R,1,1,2"),
        {"capacities": True},
        "--capacity-scale 2",
        5,
    ),
    "too much demand": (
        links("capex,time,capacity", "P,R,1,1,2"),
        {"capacities": True},
        "--unserved-cost 5",
        13,
    ),
    "two capacities": (
        links("capex,time,am_capacity,pm_capacity", "P,R,1,1,2,9"),
        {"capacities": True},
        "--column capacity=pm_capacity",
        5,
    ),
    "a capacity back": (
        links("capex,time,capacity,capacity_back", "R,P,1,1,9,1", "R,P,9,1,9,9"),
        {"capacities": True},
        "--column reverse_capacity=capacity_back",
        13,
    ),
    "lanes": (
        links("capex,time,lane_capacity,width", "P,R,1,1,2,2", "P,R,9,1,9,1"),
        {"capacities": True},
        "--column lanes=width",
        5,
    ),
    "unlike units": (links("capex (£),time (min)", "P,R,10,1"), {}, "--build-weight 2", 24),
    "their values": (
        links("capex (£),time (min)", "P,R,10,1"),
        {},
        "--routing-value 2 --periods-per-year 5 --lifetime 2 --discount-rate 0 --build-cost-scale 4",
        6,
    ),
    "a weight of trips": (
        {"d.csv": "origin,destination,trips,weight\nP,R,1,2\n"},
        {},
        "--column amount=weight",
        37,
    ),
    "a fare": ({"d.csv": "origin,destination,trips,fare\nP,R,4,2\n"}, {}, "--column unserved_cost=fare", 8),
    "a revenue in all": (
        {"d.csv": "origin,destination,trips,revenue\nP,R,4,20\n"},
        {},
        "--column unserved_total=revenue",
        20,
    ),
    "a cost to connect": (loads(HOMES), {}, "--column connection_cost=connection_cost", 150.5),
    "a cost to open a home": (
        loads(HOMES.replace("connection", "open")),
        {},
        "--column connection_cost=open_cost",
        150.5,
    ),
    "a cost of a plant": (
        loads("id,load\nR,4\n", "id,site_cost\nP,5\n"),
        {},
        "--column open_cost=site_cost",
        49,
    ),
    "loads with no plant": (loads("id,load\nR,4\n", None), {}, "--plant Q", 28),
    "loads by another name": (loads("node_id,need\nR,4\n"), {}, "--column load=need", 49),
    "a closed node": (
        {"l.csv": MODELLED, "n.csv": "node_id,access\nP,1\nQ,0\nR,1\nX,1\n"},
        {},
        "--column through=access",
        40,
    ),
    "closed zones": ({"n.csv": "node_id,through\nP,1\nQ,0\nR,1\n"}, {}, "--zones open", 44),
    "repeated nodes": (
        {"n.csv": "node_id,tag,x,y\nP,P,0,0\nQ,Q,1,0\nR,R,2,0\nR,S,3,0\n"},
        {},
        "--column node_id=tag",
        44,
    ),
    "other axes": (
        {"l.csv": None, "n.csv": "node_id,e,m\nP,0,0\nR,3,4\n"},
        {"build_per_length": 1},
        "--column x=e --column y=m",
        25,
    ),
    "other ends": (
        {"l.csv": None, "links.csv": "s,e,t,capex,time\nP,R,R,1,1\n"},
        {},
        "--column from=s --column to=e",
        5,
    ),
    "a site off the line": (on_a_map(*CORNER, street((0, 0), (300, 0))), BY_LENGTH, "--snap 410", 700),
    "a gap": (
        on_a_map(*CORNER, street((0, 0), (500, 0)), street((300, 2), (300, 400))),
        BY_LENGTH,
        "--join-within 2.1",
        698,
    ),
    "a crossing": (
        on_a_map(*CORNER, street((0, 0), (500, 0)), street((300, -99), (300, 400))),
        BY_LENGTH,
        "--split crossings",
        700,
    ),
    "a stale length": (
        on_a_map(*CORNER, street((0, 0), (300, 400), length_m=90)),
        BY_LENGTH,
        "--column length=",
        500,
    ),
    "a true length": (
        on_a_map(*CORNER, street((0, 0), (300, 0), length=700), street((300, 0), (300, 400), length=700)),
        BY_LENGTH,
        "--column length=length",
        1400,
    ),
    "a level": (
        on_a_map(
            *CORNER,
            street((0, 0), (300, 0), (500, 0), layer=1),
            street((300, -99), (300, 0), (300, 400)),
            street((500, 0), (500, 400), (300, 400)),
        ),
        BY_LENGTH,
        "--column level=",
        700,
    ),
}
_ADVICE = re.compile(r"(?<![\w-])(--[a-z][a-z-]+)(?: (\w+)=)?")


def messages(files, settings):
    try:
        return warned(read(files, **settings))
    except InvalidFiles as error:
        return str(error)


@pytest.mark.parametrize(("files", "settings", "flags", "cost"), CASES.values(), ids=CASES)
def test_following_the_advice_gives_the_right_cost(files, settings, flags, cost):
    files, settings = {name: text for name, text in (PLAIN | files).items() if text}, dict(settings)
    advice = messages(files, settings)
    for flag, value in re.findall(r"(--\S+) ?((?!--)\S*)", flags):
        name, (role, sign, _) = flag[2:].replace("-", "_"), value.partition("=")
        assert re.search(
            rf"{flag} {role}=(NAME|VALUE|{value[len(role) + 1 :]})(?!\w)" if sign else flag, advice
        )
        assert (name, role if name in ("column", "table") else None) in [
            r[:2] for r in remedies_of(FileFault(advice))
        ]
        settings[name] = [*settings.get(name, ()), value] if sign else value or True
    assert optimum(read(files, **settings)) == pytest.approx(cost)


def test_every_remedy_that_a_message_names_is_tried_above():
    sources = [p for p in (REPOSITORY / "solver/formats").rglob("*.py") if "writers" not in p.parts]
    named = set(_ADVICE.findall("".join(p.read_text() for p in sources)))
    named |= {("--column", use.role) for own in SUSPECTS.values() for suspect in own for use in suspect.uses}
    tried = {pair for _, _, flags, _ in CASES.values() for pair in _ADVICE.findall(flags)}
    # `--candidate` is only named where it conflicts with `--existing`.
    assert named - tried - {(flag, "") for flag, _ in tried} == {("--candidate", "")}


@pytest.mark.parametrize(
    ("files", "unsafe"),
    [
        (loads(HOMES), "open_cost"),
        ({"n.csv": "node_id,x,y,land_cost\nP,0,0,1\nQ,1,0,2\nR,2,0,3\n"}, "open_cost"),
        ({"n.csv": "node_id,x,y,blocked\nP,0,0,no\nQ,1,0,no\nR,2,0,yes\n"}, "through"),
        (with_column("heading_dir", "NB", "SB"), "direction"),
        (with_column("state", "Ohio", "Iowa"), "status"),
        (with_column("cost_band", "low", "high"), "build_cost"),
    ],
)
def test_a_column_is_not_advised_for_a_role_that_its_values_do_not_suit(files, unsafe):
    advice = messages({name: text for name, text in (PLAIN | files).items() if text}, {})
    assert ("did not use" in advice, f"--column {unsafe}=" in advice) == (True, False)


def test_a_cost_to_connect_is_paid_only_for_a_load_that_is_served():
    files = {"l.csv": LINKS, "homes.csv": HOMES, "plants.csv": PLANTS}
    assert optimum(read(files, column="connection_cost=connection_cost", unserved_cost=50)) == 99


def test_a_users_text_is_never_taken_for_a_flag():
    (fault,) = refusal(PLAIN | {"d.csv": DEMAND + "P,--snap,1\n"}).file_faults
    assert (remedies_of(fault), with_field_names(fault.detail)) == ([], fault.detail)


def test_notes_are_skipped_quietly_and_other_sheets_with_the_settings_that_would_read_them():
    rows = {name: [line.split(",") for line in text.split()] for name, text in PLAIN.items()}
    sheets = {"Notes": [["Draft 3"], ["All figures are invented."]], "Fare zones": [["a", "q"], [1, 2]]}
    reading = read({"s.xlsx": workbook(sheets | rows)})
    assert "sheet 'Notes', which holds notes" in said(reading)
    (warning,) = map(with_field_names, reading.warnings)
    assert warning.endswith("give `table` nodes=NAME or `table` links=NAME or `table` demand=NAME.")
