"""Each tool's conventions, and the one rule for the columns that none of them explains."""

import pytest

from tests.readers.reading import DEMAND, LINKS, arcs, optimum, read, refusal, said, trips, warned
from tests.readers.samples import TNTP_NET, collection, feature

RATE = {"build_per_length": 10}
BACK = "origin,destination,trips\n2,1,5\n"
ZONE_TRIPS = "o_zone_id,d_zone_id,volume\n"
TNTP_TRIPS = "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 5\n<END OF METADATA>\nOrigin 1\n2 : 5;\n"
CONNECTED = [(1, 10, 0), (2, 11, 0), (3, 10, 0), (3, 11, 0), (10, 11, 7)]
CENTROIDS = {
    "node.csv": "node_id,zone_id,node_type,x_coord,y_coord\n"
    "1,1,centroid,0,0\n2,2,centroid,900,0\n3,3,centroid,450,90\n10,,,100,0\n11,,,800,0\n",
    "link.csv": "from_node_id,to_node_id,dir_flag,length\n"
    + "".join(f"{a},{b},1,{length}\n{b},{a},1,{length}\n" for a, b, length in CONNECTED),
    "demand.csv": ZONE_TRIPS + "1,2,4\n",
}


def tntp_net(direct_time):
    rows = f"1 2 90 1 {direct_time} 0.15 4 0 0 1 ;\n1 3 90 2 2 0.15 4 0 0 1 ;\n3 2 90 2 2 0.15 4 0 0 1 ;\n"
    return "<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n" + rows


def links_of(text, **settings):
    return read({"l.csv": text}, **{"uniform_demand": 0, **RATE, **settings})


CASES = {
    "Visum closes a direction": (
        {
            "links.att": "$VISION\n* Table: Links\n$LINK:NO;FROMNODENO;TONODENO;TSYSSET;LENGTH\n"
            "1;1;2;C;1km\n1;2;1;;1km\n2;2;3;C;2km\n2;3;2;C;2km\n3;3;1;C;2km\n3;1;3;C;2km\n",
            "od.csv": BACK,
        },
        60,
        "Visum",
    ),
    "AequilibraE's direction": (
        {
            "l.csv": "link_id,a_node,b_node,direction,distance\n1,1,2,1,1\n2,2,3,0,2\n3,1,3,-1,2\n",
            "od.csv": BACK,
        },
        60,
        "AequilibraE",
    ),
    "TransCAD's Dir": (
        {"l.csv": "A,B,Dir,Length\n1,2,1,1\n2,3,0,2\n1,3,-1,2\n", "od.csv": BACK},
        60,
        "TransCAD",
    ),
    "oneway=-1": (
        {"l.csv": "from,to,length,oneway\n2,1,1,-1\n2,3,2,no\n1,3,2,\n", "od.csv": BACK},
        60,
        "1 one-way",
    ),
    "pgRouting's negative cost": (
        {
            "l.csv": "source,target,length,cost,reverse_cost\n1,2,1,1,-1\n2,3,2,2,2\n1,3,2,-1,2\n",
            "od.csv": BACK,
        },
        60,
        "pgRouting",
    ),
    "a link out of service": (
        {"l.csv": "from,to,length,in_service\n1,2,1,False\n2,3,2,True\n1,3,2,\n", "od.csv": BACK},
        60,
        "left out 1 row that 'in_service' closes",
    ),
    "zones that pandas wrote as 1.0": (
        {
            "node.csv": "node_id,zone_id,x_coord,y_coord\n1,,0,0\n2,,1,0\n3,1.0,2,0\n4,2.0,9,0\n",
            "link.csv": "link_id,from_node_id,to_node_id,directed,length\n1,1,2,0,1\n2,2,3,0,1\n3,3,4,0,7\n",
            "demand.csv": ZONE_TRIPS + "1,2,5\n",
        },
        105,
        "by zone",
    ),
    "GMNS centroids": (CENTROIDS, 98, "but not pass through"),
    "zones with only free connectors": (
        CENTROIDS
        | {
            "node.csv": CENTROIDS["node.csv"].replace("centroid", ""),
            "demand.csv": ZONE_TRIPS + "1,2,4\n3,3,1\n",
        },
        98,
        "but not pass through",
    ),
    "GMNS without a flag": (
        {
            "link.csv": "link_id,from_node_id,to_node_id,length,lanes,free_speed\n"
            "1,1,2,1,1,50\n2,2,3,1,1,50\n3,3,1,4,1,50\n",
            "node.csv": "node_id,zone_id,x_coord,y_coord\n1,1,0,0\n2,2,1,0\n3,,1,1\n",
            "demand.csv": ZONE_TRIPS + "2,1,5\n",
        },
        75,
        "GMNS",
    ),
    "DTALite's toll": (
        {
            "link.csv": "link_id,from_node_id,to_node_id,dir_flag,length,free_speed,cost\n"
            "1,1,2,1,4,60,0\n2,2,3,1,1,60,0\n3,1,3,1,4.5,60,0\n",
            "node.csv": "node_id,zone_id,x_coord,y_coord\n1,1,0,0\n2,2,4,0\n3,3,4,1\n",
            "demand.csv": ZONE_TRIPS + "1,2,200\n1,3,200\n",
        },
        1785,
        "--column speed=free_speed",
    ),
    "OSMnx's node ids": (
        {
            "nodes.geojson": collection(
                feature("Point", [8, 50], osmid=501, street_count=1),
                feature("Point", [8.01, 50], osmid=502, street_count=3),
            ),
            "edges.geojson": collection(
                feature("LineString", [[8, 50], [8.01, 50]], u=501, v=502, key=0, length=700)
            ),
            "od.csv": "origin,destination,trips\n501,502,1\n",
        },
        7700,
        "OSMnx",
    ),
    "an infinite time in TNTP": (
        {"t_net.tntp": tntp_net("inf"), "t_trips.tntp": TNTP_TRIPS},
        60,
        "1 closed row",
    ),
    "side files in TNTP": (
        {
            "t_net.tntp": tntp_net(1),
            "t_toll.tntp": "i\tj\ttoll (cents)\ttoll (min)\n1\t3\t50\t2.5\n",
            "t_numbers.tntp": "1 101\n2 102\n",
            "t_trips.tntp": TNTP_TRIPS,
        },
        15,
        "Skipped t_toll.tntp",
    ),
    "GraphML": (
        {
            "city.graphml": '<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
            '<key id="d0" for="edge" attr.name="length"/><graph edgedefault="undirected"><node id="1"/>'
            '<node id="2"/><edge source="1" target="2"><data key="d0">2</data></edge></graph></graphml>',
            "od.csv": BACK,
        },
        30,
        "GraphML",
    ),
    "SNDlib": (
        {
            "ring.txt": "?SNDlib native format; type: network; version: 1.0\nMETA (\n  unit = MBIT\n)\n"
            "NODES (\n  P ( 1.00 2.00 )\n  Q ( 3.00 2.00 )\n)\n# links\n"
            "LINKS (\n  L1 ( P Q ) 0.00 0.00 2.00 30.00 ( 155 9 )\n)\n"
            "DEMANDS (\n  D1 ( Q P ) 1 4.00 UNLIMITED\n)\nADMISSIBLE_PATHS ( \n)\n"
        },
        38,
        "ignored its modules of capacity",
    ),
}


@pytest.mark.parametrize(("files", "cost", "words"), CASES.values(), ids=CASES)
def test_a_tools_files_cost_what_the_tool_means(files, cost, words):
    reading = read(files, **RATE)
    assert optimum(reading) == pytest.approx(cost)
    assert words in said(reading)


@pytest.mark.parametrize(
    ("extra", "codes", "expected", "is_doubted"),
    [
        ("name", "BFT", ["P-Q", "Q>R", "S>R"], False),
        ("osm_id", "FFT", ["P>Q", "Q>R", "S>R"], False),
        ("name", "FFF", ["P>Q", "Q>R", "R>S"], True),
        ("name", "FFT", ["P-Q", "Q-R", "R>S"], True),
    ],
)
def test_letters_in_oneway_are_geofabriks_unless_they_could_be_booleans(extra, codes, expected, is_doubted):
    rows = "".join(f"{a},{b},1,7,{code}\n" for a, b, code in zip("PQR", "QRS", codes, strict=True))
    reading = links_of(f"from,to,length,{extra},oneway\n{rows}")
    assert (arcs(reading), "'oneway'" in warned(reading)) == (expected, is_doubted)


def test_tags_that_ogr2ogr_packs_together_are_followed():
    def street(k, tags, highway="primary"):
        return feature("LineString", [[k, 0], [k + 1, 0]], osm_id=k, highway=highway, other_tags=tags)

    streets = [
        street(0, '"lanes"=>"2","oneway"=>"-1"'),
        street(1, '"junction"=>"roundabout"'),
        street(2, None),
    ]
    reading = read({"l.json": collection(*streets, street(3, None, "motorway"))}, uniform_demand=0, **RATE)
    assert [(link.geometry[0][0], link.directed) for link in reading.instance.links] == [
        *((1, True), (1, True), (2, False), (3, True))
    ]


def test_osmnx_has_one_link_for_a_two_way_street_and_two_for_two_carriageways():
    rows = "1,2,0,False,50\n1,2,1,False,80\n2,1,0,False,80\n2,1,1,False,50\n2,3,0,True,9\n3,2,0,True,9\n"
    reading = links_of("u,v,key,oneway,length\n" + rows)
    assert arcs(reading) == ["1-2", "1-2", "2>3", "3>2"]
    assert [link.length for link in reading.instance.links] == [50, 80, 9, 9]


def test_osmnx_graphml_has_its_system_and_repeats_its_edge_ids():
    keys = "".join(
        f'<key id="{k}" for="all" attr.name="{k}"/>' for k in ("crs", "x", "y", "osmid", "oneway", "length")
    )
    nodes = "".join(
        f'<node id="{n}"><data key="x">8.0{n}</data><data key="y">50</data></node>' for n in (1, 2)
    )
    data = '<data key="osmid">7</data><data key="oneway">False</data><data key="length">715.2</data>'
    edges = "".join(f'<edge source="{a}" target="{b}" id="0">{data}</edge>' for a, b in ((1, 2), (2, 1)))
    system = '<data key="crs">epsg:4326</data>'
    text = f'<graphml>{keys}<graph edgedefault="directed">{nodes}{edges}{system}</graph></graphml>'
    reading = read({"g.xml": text}, uniform_demand=1, **RATE)
    assert (arcs(reading), reading.instance.nodes[1].lon) == (["1-2"], 8.02)


@pytest.mark.parametrize("titles", ["travel_time_ab,travel_time_ba", "AB_Time,BA_Time"])
def test_each_direction_takes_its_own_column(titles):
    links = links_of(f"a_node,b_node,direction,distance,{titles}\n1,2,0,1,3,4\n2,3,-1,1,,6\n").instance.links
    assert [(k.from_, k.unit_cost, k.reverse_unit_cost) for k in links] == [("1", 3, 4), ("3", 6, None)]


def test_a_model_that_lists_every_road_once_each_way_is_joined():
    assert arcs(links_of("a_node,b_node,direction,distance\n1,2,1,5\n2,1,1,5\n2,3,1,5\n")) == ["1-2", "2>3"]


def test_another_cost_column_brings_its_own_reverse_and_keeps_the_closures():
    text = "source,target,length,length_m,cost,reverse_cost,cost_s,reverse_cost_s,one_way\n"
    text += "1,2,0.01,900,0.01,0.02,60,70,2\n2,3,0.01,800,0.01,-0.01,50,-50,1\n"
    by_time = links_of(text, cost_column="cost_s").instance.links
    assert [(k.length, k.unit_cost, k.reverse_unit_cost) for k in by_time] == [(900, 60, 70), (800, 50, None)]
    by_length = links_of(text, unit_per_length=1)
    assert (arcs(by_length), by_length.instance.links[0].reverse_unit_cost) == (["1-2", "2>3"], None)


def test_a_visum_network_keeps_its_zones_apart_from_its_nodes():
    text = (
        "$VISION\n$VERSION:VERSNR;LANGUAGE\n10;DEU\n$KNOTEN:NR;XKOORD;YKOORD\n1;0;0\n2;2000;0\n"
        "$BEZIRK:NR;XKOORD;YKOORD\n1;2000;50\n2;0;50\n"
        "$STRECKE:NR;VONKNOTNR;NACHKNOTNR;VSYSSET;LAENGE;V0IV\n1;1;2;P,B;2,125km;50km/h\n1;2;1;P;2,125km;25km/h\n"
        "$ANBINDUNG:BEZNR;KNOTNR;RICHTUNG;LAENGE\n1;2;Q;0km\n2;1;Z;0km\n"
    )
    files = {"n.net": text, "od.csv": "origin,destination,trips\n1,2,1\n"}
    reading = read(files, column=["speed=V0PRT"], speed=5, where=["TSYSSET=P"], **RATE)
    assert (arcs(reading), trips(reading)) == (["1-2", "zone 1>2", "1>zone 2"], [("zone 1", "zone 2", 1)])
    assert optimum(reading) == pytest.approx(21.25 + 60 * 2.125 / 25)


def test_opposite_rows_with_other_names_and_costs_are_alternatives():
    files = {"l.csv": "id,from,to,build_cost,unit_cost\nroad,1,2,10,5\ntunnel,2,1,30,1\n"}
    reading = read(files | {"od.csv": "origin,destination,trips\n1,2,1\n"})
    assert (optimum(reading), "'road', 'tunnel'" in warned(reading)) == (15, True)
    unnamed = links_of("from,to,build_cost,unit_cost\n1,2,10,5\n2,1,30,1\n", build_per_length=None)
    assert "joined at their mean: '1 to 2'" in warned(unnamed)


def test_zones_may_be_opened_or_closed_and_short_cuts_through_them_are_measured():
    assert optimum(read(CENTROIDS, zones="open", **RATE)) == 0
    links = "from,to,length\n" + "".join(f"{a},{b},{length or 1}\n" for a, b, length in CONNECTED)
    files = {"l.csv": links, "t_trips.tntp": TNTP_TRIPS.replace("5;", "4; 3 : 1;")}
    assert "80% of the demand (4) takes a short cut" in warned(read(files, **RATE))
    closed = read(files, zones="closed", **RATE)
    assert [node.id for node in closed.instance.nodes if not node.through] == ["1", "2", "3"]
    assert not closed.warnings
    opened = read({"n.tntp": TNTP_NET}, uniform_demand=0, zones="open", **RATE)
    assert all(node.through for node in opened.instance.nodes)


def test_centroids_that_are_the_junctions_stay_open():
    nodes = "node_id,is_centroid,x,y\nP,1,0,0\nQ,1,1,0\nR,1,2,0\n"
    reading = read({"n.csv": nodes, "l.csv": LINKS, "d.csv": DEMAND})
    assert all(node.through for node in reading.instance.nodes)
    assert "--zones closed" in warned(reading)


@pytest.mark.parametrize(
    ("title", "values", "setting"),
    [
        ("TRAFDIR", ("FT", "B"), "--column direction=TRAFDIR"),
        ("Direction", ("N", "S"), "may hold a direction"),
        ("access", ("private", ""), "--where access=VALUE"),
        ("allowed_uses", ("bike", "auto"), "--where allowed_uses=VALUE"),
        ("Speed limit", (30, 30), "--column speed=NAME"),
        ("peak_time", (3, 4), "--column unit_cost=peak_time"),
        ("toll", (0, 2), "--column unit_cost=toll"),
        ("toll", (0, 0), None),
        ("mode", ("rail", "rail"), None),
        ("owner", ("town", "county"), None),
    ],
)
def test_an_unused_column_that_may_change_the_answer_is_named_with_its_setting(title, values, setting):
    warnings = links_of("from,to,length,{}\nP,Q,1,{}\nQ,R,1,{}\n".format(title, *values)).warnings
    assert [f"'{title}'" in warning and setting in warning for warning in warnings] == [True] * bool(setting)


def test_demand_of_several_kinds_is_added_with_a_warning_or_filtered_with_its_amount():
    files = {"l.csv": LINKS, "d.csv": "origin,destination,trips,mode\nP,R,4,car\nP,Q,2.5,bike\n"}
    assert "--where mode=VALUE" in warned(read(files))
    reading = read(files, where=["mode=car"])
    assert (trips(reading), reading.warnings) == ([("P", "R", 4)], [])
    assert "left out 1 of 2 rows, with a demand of 2.5" in said(reading)


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("uses=car", ["P-Q", "R-S"]),
        ("USES=bus,walk", ["P-Q", "Q-R"]),
        ("uses!=car", ["Q-R"]),
        ("l:year<=2030", ["P-Q", "R-S"]),
        ("lit=true", ["P-Q"]),
    ],
)
def test_a_filter_keeps_the_rows_that_pass(condition, kept):
    text = 'from,to,length,uses,year,lit\nP,Q,1,"car, bus",2030,1\nQ,R,1,walk,2040,0\nR,S,1,Car,,no\n'
    assert arcs(links_of(text, where=[condition])) == kept


def test_a_filter_knows_aequilibraes_letters_and_says_when_it_finds_nothing():
    text = "a_node,b_node,direction,distance,modes\n1,2,0,1,cbw\n2,3,0,1,w\n"
    files = {"l.csv": text, "n.csv": "node_id,x,y,modes\n1,0,0,cbw\n2,1,0,cbw\n3,2,0,w\n"}
    reading = read(files, where=["modes=c"], uniform_demand=0, **RATE)
    assert (arcs(reading), len(reading.instance.nodes)) == (["1-2"], 3)
    for condition, words in (
        ("modes=x", "(on offer: 'cbw', 'w')"),
        ("mode=c", "no table has a column 'mode'"),
    ):
        assert words in str(refusal({"l.csv": text}, uniform_demand=0, where=[condition], **RATE))


def test_costs_for_each_direction_leave_a_column_of_directions_in_force():
    assert arcs(links_of("from,to,length,cost,reverse_cost,oneway\nP,Q,1,1,1,yes\n")) == ["P>Q"]


def test_zones_are_not_closed_because_all_carrying_is_free():
    links = "from,to,length\n" + "".join(f"{a},{b},{length or 1}\n" for a, b, length in CONNECTED)
    reading = read({"l.csv": links, "d.csv": ZONE_TRIPS + "1,2,4\n1,3,1\n"}, unit_per_length=0, **RATE)
    assert (optimum(reading), "takes a short cut" in warned(reading)) == (40, True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("source,target,length,cost\n1,2,1,1\n2,3,1,-1\n", ["1>2"]),
        ("source,target,length,cost,reverse_cost\n1,2,1,−1,1\n", ["2>1"]),
        ("id,A,B,Dir,length\n1,1,2,−1,5\n2,2,3,0,5\nTotal,3,5,−1,10\n", ["2>1", "2-3"]),
        ("from,to,length,status\n1,2,1,existing\n2,1,1,candidate\n", ["1-2", "2-1"]),
        ("from,to,length,active\n1,2,1,1\n2,1,1,0\n", ["1>2"]),
    ],
)
def test_directions_hold_as_people_save_them(text, expected):
    assert arcs(links_of(text)) == expected
