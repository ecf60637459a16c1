import pytest

from tests.model.documents import demand, document, faults, link

PLACES = [{"id": "Port", "x": 0, "y": 0}, {"id": "Mill", "x": 3, "y": 4}]
GLOBE = [{"id": "Port", "lon": 10, "lat": 50}, {"id": "Mill", "lon": 11, "lat": 50}]


def matrix(amounts, **fields):
    return document(demands=None, demand_matrix={"amounts": amounts, **fields})


REFUSALS = {
    "an island": (
        document(links=[link(), link("Isle", "Reef")], demands=[demand(), demand("Mill", "Reef")]),
        "/demands/1",
        "no route leads from 'Mill' to 'Reef'",
    ),
    "against a one-way link": (
        document(links=[link("Mill", "Port", directed=True)]),
        "/demands/0",
        "from 'Port' to 'Mill'",
    ),
    "only a forbidden link": (document(links=[link(status="forbidden")]), "/demands/0", "no route"),
    "only through a closed node": (
        document(
            nodes=[{"id": "Port"}, {"id": "Gate", "through": False}, {"id": "Mill"}],
            links=[link("Port", "Gate"), link("Gate", "Mill")],
        ),
        "/demands/0",
        "no route",
    ),
    "connect_all with an island": (
        document(nodes=[*PLACES, {"id": "Isle"}], connect_all=True),
        "/connect_all",
        "'Isle'",
    ),
    "an id with another zero": (
        document(links=[link(7, "07")], demands=[demand("007", 7)]),
        "/demands/0/origin",
        "'007'",
    ),
    "a link to no node": (document(nodes=PLACES, links=[link(head="Mil")]), "/links/0/to", "'Mil'"),
    "a node twice": (document(nodes=[*PLACES, {"id": "Port"}]), "/nodes/2/id", "'Port' is already used"),
    "a link id twice": (document(links=[link(id=2), link()]), "/links/1/id", "'2' is already used"),
    "own costs on no link": (
        document(demands=[demand(unit_costs={"9": 1})]),
        "/demands/0/unit_costs/9",
        "no link with id '9'",
    ),
    "a start with no such link": (
        document(options={"initial_design": [1, 4]}),
        "/options/initial_design/1",
        "no link with id '4'",
    ),
    "no build cost": (document(links=[link(build_cost=None)]), "/links/0/build_cost", "build_per_length"),
    "no demand": (document(demands=None), "/demands", "`uniform_demand`"),
    "two forms of demand": (document(uniform_demand=1), "/uniform_demand", "not both"),
    "a short matrix row": (matrix([[0, 2], [4]]), "/demand_matrix/amounts/1", "`amounts`"),
    "a label twice": (matrix([[0, 2], [4, 0]], nodes=["Port"] * 2), "/demand_matrix/nodes/1", "twice"),
    "two kinds of coordinates": (document(nodes=[PLACES[0], GLOBE[1]]), "/nodes/0", "the same for every"),
    "swapped coordinates": (
        document(nodes=[GLOBE[0], {"id": "Mill", "lon": 35.7, "lat": 139.7}]),
        "/nodes/1/lat",
        "`lat` must be at most 90, not 139.7: are `lon` and `lat` swapped?",
    ),
    "a line off the globe": (
        document(nodes=GLOBE, links=[link(geometry=[[10, 50], [500_000, 4_000_000]])]),
        "/links/0/geometry/1",
        "[lon, lat]",
    ),
    "a negative cost": (
        document(links=[link(unit_cost=-0.5)]),
        "/links/0/unit_cost",
        "`unit_cost` must be at least 0, not -0.5",
    ),
    "a cost that stands for infinity": (
        document(links=[link(build_cost=1e99)]),
        "/links/0/build_cost",
        'at most 1e30, not 1e99: use larger units, or set `"status": "forbidden"`',
    ),
    "a number in quotes": (
        document(demands=[demand(amount="3.5")]),
        "/demands/0/amount",
        "`amount` must be a number, not the text '3.5': remove the quotes",
    ),
    "true for a number": (document(demands=[demand(amount=True)]), "/demands/0/amount", "not true"),
    "1 for true": (document(links=[link(directed=1)]), "/links/0/directed", "true or false, not 1"),
    "a fraction for an id": (document(links=[link(1.0)]), "/links/0/from", "text or a whole number"),
    "an empty id": (document(links=[link("")]), "/links/0/from", "`from` cannot be empty"),
    "a missing key": (document(links=[{"from": "Port"}]), "/links/0/to", "`to` is missing"),
    "an unknown status": (document(links=[link(status="old")]), "/links/0/status", "'existing'"),
    "a list for the document": ([], "", "the document must be an object, not a list"),
    "no time": (document(options={"time_limit": 0}), "/options/time_limit", "must be more than 0"),
    "a line of one point": (document(links=[link(geometry=[[0, 0]])]), "/links/0/geometry", "at least 2"),
}


@pytest.mark.parametrize(("bad", "pointer", "words"), REFUSALS.values(), ids=REFUSALS)
def test_a_refusal_names_the_place_and_the_cause(bad, pointer, words):
    assert words in faults(bad)[pointer]


@pytest.mark.parametrize(
    ("bad", "pointer", "advice"),
    [
        (document(links=[link(lenght=1)]), "/links/0/lenght", "did you mean `length`?"),
        (document(links=[link(Status="existing")]), "/links/0/Status", "did you mean `status`?"),
        (document(links=[link(source=1)]), "/links/0/source", "did you mean `from`?"),
        (document(links=[link(cost=1)]), "/links/0/cost", "`build_cost` or `unit_cost`?"),
        (document(capacity=1), "/capacity", "only a link has"),
        (document(links=[link(colour=1)]), "/links/0/colour", "move it into `metadata`"),
        (document(edges=[]), "/edges", "did you mean `links`?"),
        (document(time_limit=5), "/time_limit", "move it into `options`"),
        (document(options={"paper": {"alfa": 1}}), "/options/paper/alfa", "the keys here are alpha, beta"),
    ],
)
def test_an_unknown_key_gets_advice(bad, pointer, advice):
    assert advice in faults(bad)[pointer]


def test_every_fault_is_listed_at_its_own_position_in_a_long_list():
    links = [link() for _ in range(350)]
    links[0]["unit_cost"], links[199]["build_cost"], links[349]["metadata"] = -1, "x", {"a": [float("nan")]}
    assert list(faults(document(links=links))) == [
        "/links/0/unit_cost",
        "/links/199/build_cost",
        "/links/349/metadata/a/0",
    ]
