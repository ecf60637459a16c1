import gzip
import json

import pytest

from solver import read_files
from solver.formats.remedies import remedies_of
from solver.formats.tables.flow_units import flow_unit
from tests.readers import samples
from tests.readers.reading import DEMAND, LINKS, REPOSITORY, optimum, read, refusal, said, warned, workbook
from tests.readers.samples import collection, feature
from tests.readers.test_import_route import post

SHARED = REPOSITORY.parent / "shared"
ONE = "origin,destination,amount\nP,Q,1\n"
SNDLIB = (
    "?SNDlib native format; type: network; version: 1.0\nNODES (\n P\n Q\n)\n"
    "LINKS (\n L1 ( P Q ) %s\n)\nDEMANDS (\n D1 ( Q P ) 1 %s UNLIMITED\n)\n"
)


def limits(reading):
    return [(f"{k.from_}{'>' if k.directed else '-'}{k.to}", k.capacity) for k in reading.instance.links]


def road(titles, *rows, demand=ONE, **settings):
    """Links from P to Q, or as each row says, with these further columns."""
    lines = [row if row[:2] in ("P,", "Q,") else f"P,Q,{row}" for row in rows]
    text = "\n".join([f"from,to,{titles},build_cost,unit_cost", *(f"{line},10,1" for line in lines)])
    return read({"l.csv": text, "d.csv": demand}, **{"capacities": True} | settings)


def test_capacities_count_only_on_request():
    files = {"l.csv": "from,to,build_cost,unit_cost,capacity\nP,R,10,1,3\nP,R,12,2,3\n", "d.csv": DEMAND}
    plain, limited = read(files), read(files, capacities=True)
    assert (optimum(plain), plain.instance.links[0].metadata) == (14, {"capacity": 3})
    assert warned(plain).endswith("give --capacities.")
    assert (optimum(limited), limited.warnings) == (22 + 3 + 2, [])
    assert optimum(read(files, capacities=True, capacity_scale=2)) == 14
    assert read(files, column="capacity=").warnings == []


COLUMNS = {
    "any one title": ("Peak capacity,capacity_cost", ["8,2"], {}, [("P-Q", 8)], "ignored 'capacity_cost'"),
    "a named column": ("size,capacity", ["8,2"], {"column": "capacity=size"}, [("P-Q", 8)], "ignored"),
    "blank": ("capacity", ["8", ""], {}, [("P-Q", 8), ("P-Q", None)], "as no limit, in 1 row"),
    "unlimited": ("cap", ["8", "inf", "Unlimited"], {}, [("P-Q", 8), *[("P-Q", None)] * 2], "each direction"),
    "zero": ("capacity", ["8", "0"], {}, [("P-Q", 8), ("P-Q", 0)], "0 carries nothing, in 1 row"),
    "opposite rows": ("capacity", ["P,Q,8", "Q,P,8"], {}, [("P-Q", 8)], "joined 1 pair"),
    "sizes each way": ("cap", ["P,Q,8", "P,Q,5", "Q,P,5", "Q,P,8"], {}, [("P-Q", 8), ("P-Q", 5)], "2 pairs"),
    "uneven rows": ("capacity", ["P,Q,8", "Q,P,5"], {}, [("P>Q", 8), ("Q>P", 5)], "built together"),
    "one way limited": ("capacity", ["P,Q,8", "Q,P,"], {}, [("P>Q", 8), ("Q>P", None)], "built together"),
    "twins": ("AB_Cap,BA_Cap", ["8,5", "7,"], {}, [("P>Q", 8), ("P-Q", 7), ("Q>P", 5)], "'BA_Cap'"),
    "against the row": (
        "direction,capacity_ab,capacity_ba",
        ["Q,P,-1,0,5", "P,Q,1,8,0"],
        {},
        [("P>Q", 5), ("P>Q", 8)],
        "2 one-way links",
    ),
    "lanes beside it": ("capacity,lanes", ["8,3"], {}, [("P-Q", 8)], "Not used: 'lanes'"),
    "named lanes": ("capacity,n", ["8,3"], {"column": "lanes=n"}, [("P-Q", 24)], "'capacity' × 'n'"),
    "per lane": (
        "Capacity per lane,lanes_ab,lanes_ba",
        ["8,3,2", "8,,"],
        {},
        [("P>Q", 24), ("P-Q", 8), ("Q>P", 16)],
        "one lane was assumed in 1 row",
    ),
    "shared": ("Two-way capacity", ["8"], {}, [("P-Q", 8)], "for both directions together"),
    "none": ("lanes", ["2"], {}, [("P-Q", None)], "--capacities has no effect"),
    "only a scale": ("cap", ["2"], {"capacities": None, "capacity_scale": 2}, [("P-Q", None)], "no effect"),
}


@pytest.mark.parametrize(("titles", "rows", "settings", "expected", "words"), COLUMNS.values(), ids=COLUMNS)
def test_a_tables_capacities(titles, rows, settings, expected, words):
    reading = road(titles, *rows, **settings)
    assert limits(reading) == expected
    assert words in said(reading)


@pytest.mark.parametrize("settings", [{}, {"build_per_length": 2}])
def test_a_road_with_uneven_capacities_is_paid_for_once_whichever_way_it_is_used(settings):
    prices = ("length", 5) if settings else ("build_cost", 10)
    links = "id,from,to,{0},time,capacity\nout,P,Q,{1},1,8\nback,Q,P,{1},3,5\n".format(*prices)
    files = {"l.csv": links, "d.csv": "origin,destination,amount\nQ,P,5\n"}
    reading = read(files, capacities=True, **settings)
    assert [link.id for link in reading.instance.links] == ["out", "back"]
    assert optimum(reading) == optimum(read(files, **settings)) == 10 + 5 * 3


@pytest.mark.parametrize(
    ("title", "cells", "amount", "expected", "warning"),
    [
        ("Capacity (MW)", ["2"], "Load (kW)", [2000], None),
        ("capacity", ["10 Gbps", "100Mbit/s", "1 MB/s"], "demand_mbps", [10000, 100, 8], None),
        ("capacity_kt", ["2"], "tonnes", [2000], None),
        ("Capacity (veh/h)", ["9"], "Trips per hour", [9], None),
        ("Capacity (m3/h)", ["72"], "Demand (l/s)", [20], None),
        ("Capacity (l/s)", ["20"], "Demand (m³/h)", [72], None),
        ("Capacity (Ml/d)", ["8.64"], "demand_lps", [pytest.approx(100)], None),
        ("Capacity (kg/s)", ["5"], "Demand (t/h)", [18], None),
        ("Capacity (m3/h)", ["2"], "Demand (m3/day)", [48], "takes the flow to be steady"),
        ("capacity", ["9"], "Load (kW)", [9], None),
        ("capacity", ["9000"], "Trips (thousands)", [9], "multiplied by 0.001"),
        ("Capacity (veh/h)", ["9"], "Daily trips", [9], "is per hour, and 'Daily trips' in d.csv is per day"),
        ("capacity_vph", ["9"], "amount", [9], "does not show its period"),
        ("Capacity (MW)", ["2"], "Demand (MWh)", [2], "(power) is taken as it stands"),
        ("Capacity (MW)", ["2"], "amount", [2], "the demand shows none"),
    ],
)
def test_capacities_take_the_demands_unit_or_say_that_they_cannot(title, cells, amount, expected, warning):
    reading = road(title, *cells, demand=ONE.replace("amount", amount), column=f"amount={amount}")
    assert [link.capacity for link in reading.instance.links] == expected
    assert warning in warned(reading) if warning else not reading.warnings


def test_a_scale_settles_the_period():
    reading = road(
        "Capacity (veh/h)", "900", demand=ONE.replace("amount", "Trips (daily)"), capacity_scale=10
    )
    assert (limits(reading), reading.warnings) == ([("P-Q", 9000)], [])
    assert not any(flow_unit("capacity_a")) and not any(flow_unit("Percent capacity"))


@pytest.mark.parametrize(
    ("titles", "cells", "words", "setting"),
    [
        ("AM capacity,PM capacity", "5,6", "could each be the capacity", "column"),
        ("capacity", "high", "row 2, column 'capacity': 'high' is not a number", "column"),
        ("capacity", "-1", "is negative", None),
        ("capacity", "3", "4 must leave 'P'", "capacity_scale"),
    ],
)
def test_refusals(titles, cells, words, setting):
    files = {"l.csv": f"from,to,build_cost,time,{titles}\nP,R,1,1,{cells}\n", "d.csv": DEMAND}
    fault = refusal(files, capacities=True).file_faults[0]
    assert words in fault.detail
    assert next((remedy.setting for remedy in remedies_of(fault)), None) == setting


GMNS = "link_id,from_node_id,to_node_id,length,capacity,lanes%s\n1,P,Q,1,900,2%s\n"
VISUM = "$VISION\n$STRECKE:NR;VONKNOTNR;NACHKNOTNR;VSYSSET;LAENGE;ANZFAHRSTREIFEN;KAPIV\n"
FORMATS = {
    "GMNS": ({"link.csv": GMNS % ("", "")}, [("P>Q", 1800)], "per hour"),
    "DTALite": ({"link.csv": GMNS % (",VDF_cap1", ",900")}, [("P>Q", 900)], "may pass it"),
    "Visum": (
        {"n.net": VISUM + "1;P;Q;C;1km;2;900\n1;Q;P;C;1km;1;400\n"},
        [("P>Q", 900), ("Q>P", 400)],
        "in Visum, traffic slows",
    ),
    "Visum's shapefile": (
        {"l.csv": "NO,FROMNODENO,TONODENO,TSYSSET,R_TSYSSET,LENGTH,CAPPRT,R_CAPPRT\n1,Q,P,,C,1,0,700veh/h\n"},
        [("P>Q", 700)],
        "per hour",
    ),
    "pgRouting": (
        {"l.csv": "source,target,cost,reverse_cost,capacity,reverse_capacity\nP,Q,1,1,80,-1\n"},
        [("P>Q", 80), ("Q>P", 0)],
        "built together",
    ),
    "matrices": (
        {"km.csv": ",P,Q,R\nP,,1,1\nQ,,,\nR,,,\n", "capacity.csv": ",P,Q,R\nP,,7,0\nQ,,,9\nR,,,\n"},
        [("P-Q", 7), ("P-R", 0)],
        "ignored 1 cell for which there is no link",
    ),
    "two tables": (
        {"old.csv": "from,to,length\nP,Q,1\n", "new.csv": "from,to,length,capacity\nP,Q,1,5\n"},
        [("P-Q", None), ("P-Q", 5)],
        "old.csv has no capacities",
    ),
}


@pytest.mark.parametrize(("files", "expected", "words"), FORMATS.values(), ids=FORMATS)
def test_each_tools_capacities(files, expected, words):
    named = {"table": [f"links={name}" for name in files]} if "old.csv" in files else {}
    reading = read(files | {"od.csv": ONE}, capacities=True, build_per_length=1, **named)
    assert limits(reading) == expected
    assert words in warned(reading)


def test_tntp_and_canad():
    reading = read(samples.TNTP, capacities=True, build_per_length=1)
    assert limits(reading) == [("1>3", 900), ("3>4", 900), ("4>2", 900), ("4>2", 900), ("3>1", None)]
    assert "in TNTP, traffic slows" in warned(reading)
    reading = read({"c.dow": samples.CANAD}, capacities=True)
    assert (limits(reading), reading.warnings) == ([("1>2", 50), ("2>1", 50), ("2>3", 50)], [])


@pytest.mark.parametrize(
    ("link", "amount", "cost", "words"),
    [
        ("0 0 2 30 ( 10 5 40 12 )", 8, 30 + 5 + 16, "undirected model both share it"),
        ("0 0 2 30 ( 10 5 40 12 )", 11, 30 + 12 + 22, "Each pays the setup cost"),
        ("6 7 2 30 ( 10 5 40 12 )", 1, 37 + 2, "any number of copies"),
        ("6 7 2 30 ( 10 5 40 12 )", 16, 37 + 5 + 32, "any number of copies"),
        ("6 0 2 0 ( 10 5 40 12 )", 50, 5 + 12 + 100, "any number of copies"),
    ],
)
def test_sndlib_pays_for_what_is_installed_and_chooses_among_modules(link, amount, cost, words):
    reading = read({"n.txt": SNDLIB % (link, amount)}, capacities=True)
    assert optimum(reading) == pytest.approx(cost)
    assert words in warned(reading)


def test_sndlib_refusals():
    assert "line 7: expected" in str(refusal({"n.txt": SNDLIB % ("0 0 2 3 ( 10 )", 1)}, capacities=True))
    assert "built only once" in str(refusal({"n.txt": SNDLIB % ("0 0 2 3 ( 10 5 )", 11)}, capacities=True))


def test_the_pieces_of_a_line_keep_its_capacity_and_connectors_have_none():
    layer = collection(
        feature("LineString", [[0, 0], [100, 0], [200, 0]], id="main", capacity=8, reverse_capacity=5),
        feature("LineString", [[100, 0], [100, 90]], id="spur", capacity=3),
    )
    files = {"l.geojson": layer, "n.csv": "id,x,y\nP,0,0\nQ,150,9\n", "d.csv": ONE}
    reading = read(files, capacities=True, coordinates="plane", snap=10, build_per_length=1)
    links = {link.id: (link.capacity, link.project) for link in reading.instance.links}
    assert (links.pop("spur"), links.pop("connector Q")) == ((3, None), (None, None))
    pieces = ("main.1", "main.2.1", "main.2.2")
    assert links == {name + end: (most, name) for name in pieces for end, most in (("", 8), (" reverse", 5))}


def test_a_plants_capacity_limits_what_it_feeds():
    nodes = "id,load (kW),open_cost,capacity (MW)\nP,,5,0.003\nQ,,50,\nR,4,,9\n"
    files = {"l.csv": LINKS.replace("P,Q", "P,R"), "n.csv": nodes}
    assert (optimum(read(files)), "give --capacities" in warned(read(files))) == (5 + 10 + 6, True)
    reading = read(files, capacities=True)
    assert optimum(reading) == 50 + 20 + 8
    assert "ignored 'capacity (MW)' at 1 node" in warned(reading)


def test_a_workbooks_row_of_units_counts_and_the_form_has_the_fields(service):
    links = [["from", "to", "build_cost", "time", "capacity"], ["", "", "", "", "MW"], ["P", "Q", 1, 1, 2]]
    book = workbook({"Pipes": links, "Demand": [["origin", "destination", "amount (kW)"], ["P", "Q", 5]]})
    answer = post(service, {"s.xlsx": book}, capacities="true", capacity_scale="0.5").json()
    assert answer["instance"]["links"][0]["capacity"] == 1000
    assert "as well as by `capacity_scale`" in " ".join(answer["warnings"])


def test_a_documents_own_capacities_always_hold_and_can_be_scaled():
    document = json.dumps(road("capacity", "8").document)
    assert limits(read({"i.json": document})) == [("P-Q", 8)]
    assert limits(read({"i.json": document}, capacity_scale=0.5)) == [("P-Q", 4)]


@pytest.mark.skipif(not (SHARED / "studies").exists(), reason="no published files beside the checkout")
def test_a_published_canad_file_gives_the_published_instance():
    def facts(links):
        return sorted((str(k["from"]), str(k["to"]), k["capacity"], k["build_cost"]) for k in links)

    (path,) = (SHARED / "studies").glob("capacity-*c33*")
    links = read_files(SHARED / "data/canad/c33.dat", capacities=True).document["links"]
    assert facts(links) == facts(json.loads(gzip.decompress(path.read_bytes()))["links"])
