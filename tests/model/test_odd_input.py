import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.model.faults import MOST_FAULTS, InvalidInstance
from solver.model.limits import Limits
from solver.network.instance import Instance, parse_instance
from tests.model.documents import demand, document, faults, link

NAN, HALF = float("nan"), "\ud83d"


def nested(levels):
    value = {}
    for _ in range(levels):
        value = {"a": value}
    return value


ODD = {
    "NaN": (document(links=[link(length=NAN)]), "finite"),
    "infinity": (document(demands=[demand(amount=float("inf"))]), "finite"),
    "a huge integer": (document(links=[link(build_cost=10**400)]), "finite"),
    "a huge id": (document(links=[link(id=10**5000)]), "digits"),
    "a huge seed": (document(options={"seed": 10**5000}), "`seed` must be less than"),
    "NaN in metadata": (document(metadata={"depth": [1, NAN]}), "finite"),
    "a huge integer in metadata": (document(metadata={"n": 10**5000}), "digits"),
    "bytes in metadata": (document(metadata={"n": b"x"}), "bytes"),
    "deep metadata": (document(metadata=nested(5000)), "nested"),
    "a surrogate id": (document(links=[link(HALF)]), "surrogate"),
    "a surrogate name": (document(name=HALF), "surrogate"),
    "a surrogate key": (document(**{HALF: 1}), "surrogate"),
    "a surrogate in metadata": (document(metadata={"a": {HALF: 1}}), "surrogate"),
    "a long name": (document(name="n" * 10**6), "at most 500 characters"),
    "a long id": (document(links=[link("p" * 201)]), "limit of 200 characters"),
    "a long unknown id": (document(demands=[demand("p" * 10**6)]), "no node"),
    "a long unknown key": (document(**{"k" * 10**6: 1}), "not a known key"),
    "an escape code": (document(**{"\x1b[2J": 1}), "`\\x1b[2J`"),
}


@pytest.mark.parametrize(("bad", "words"), ODD.values(), ids=ODD)
def test_odd_input_gets_a_short_message_that_can_be_printed(bad, words):
    with pytest.raises(InvalidInstance) as refusal:
        parse_instance(bad)
    message = str(refusal.value)
    assert words in message
    assert message.isprintable()
    assert len(message.encode()) < 2500


class Untouchable(dict):
    def __len__(self):
        raise AssertionError("validation went on after the refusal was full")


@pytest.mark.parametrize("part", ["nodes", "links", "demands"])
def test_validation_stops_once_the_refusal_is_full(part):
    assert len(faults(document(**{part: [{}] * 1000 + [Untouchable()]}))) == MOST_FAULTS


@pytest.mark.parametrize(
    "build",
    [
        lambda: {"demand_matrix": {"amounts": [[-1] * 1000] * 1000}},
        lambda: document(**dict.fromkeys(map(str, range(100_000)), 0)),
        lambda: document(demands=[demand(unit_costs=dict.fromkeys(map(str, range(100_000)), -1))]),
        lambda: document(options={"initial_design": [None] * 10**6}),
    ],
)
def test_a_flood_of_faults_never_piles_up(build):
    with pytest.raises(ValueError, match="validation errors") as error:
        Instance.model_validate(build())
    assert error.value.error_count() <= 2 * MOST_FAULTS


@pytest.mark.parametrize(
    ("part", "row"), [("demands", demand(destination="Nowhere")), ("links", link(build_cost=None))]
)
def test_a_flood_of_bad_references_is_refused_on_its_first_rows(part, row):
    assert len(faults(document(**{part: [row] * 10**5 + [Untouchable()]}))) == MOST_FAULTS


def test_a_long_list_is_not_judged_by_its_first_rows_alone():
    links = [link(k, k + 1) for k in range(21_000)]
    assert len(parse_instance(document(links=links, demands=[demand(0, 21_000)] * 200)).links) == 21_000


def test_a_list_past_its_limit_is_refused_unread():
    refusal = faults(document(links=[Untouchable()] * 11), Limits(links=10))
    assert refusal == {"/links": "11 links is past the limit of 10"}


def test_shorthands_count_at_their_full_size():
    nodes = [{"id": k, "x": k, "y": 0} for k in range(3000)]
    refusal = faults({"nodes": nodes, "costs": {"build_per_length": 1}, "uniform_demand": 1})
    assert "4,498,500 links" in refusal["/links"]
    assert "8,997,000 demands" in refusal["/uniform_demand"]


FULL = {
    "name": "every key",
    "nodes": [{"id": 1, "lon": 0, "lat": 0, "metadata": {"a": [1, None]}}, {"id": "é", "lon": 1, "lat": 1}],
    "links": [
        link(1, "é", id="x", reverse_unit_cost=1, geometry=[[0, 0], [1, 1, 9]], metadata={"big": 2**70}),
        {"from": "é", "to": 1, "directed": True, "status": "existing", "length": 2},
    ],
    "costs": {"build_per_length": 2},
    "demands": [demand(1, "é", unit_costs={"x": 0})],
    "connect_all": True,
    "options": {"gap": 0, "initial_design": ["x"], "paper": {"rho": 0.5}},
}
MATRIX = document(demands=None, demand_matrix={"nodes": ["Mill", "Port"], "amounts": [[0, 1], [2, 0]]})
LONG = document(
    links=[link(id=k) for k in range(250)], demands=[demand(unit_costs=dict.fromkeys(range(250), 1))]
)


@pytest.mark.parametrize("valid", [FULL, MATRIX, LONG], ids=["full", "matrix", "long"])
def test_an_instance_survives_a_round_trip(valid):
    instance = parse_instance(valid)
    assert len(instance.links) == len(valid["links"])
    assert Instance.model_validate(instance.model_dump()) == instance
    assert Instance.model_validate_json(instance.model_dump_json()) == instance


def test_ids_are_compared_and_kept_as_text():
    instance = parse_instance(
        document(links=[link(7, "07"), link("7", 2**70)], demands=[demand("07", 2**70)])
    )
    assert instance.node_ids() == ["7", "07", str(2**70)]


def places_in(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places_in(value[key])


SCALARS = (
    st.sampled_from([None, True, 0, 1, -1, "", "x", "é", HALF, NAN, 1e30, 5e-324, 10**400]) | st.floats()
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("xi"), inner),
    max_leaves=4,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.sampled_from([FULL, MATRIX]), st.randoms(use_true_random=False), VALUES)
def test_any_value_anywhere_is_refused_or_can_be_stored(valid, random, value):
    changed = json.loads(json.dumps(valid))
    holder, key = random.choice(list(places_in(changed)))
    holder[key] = value
    try:
        instance = parse_instance(changed)
    except InvalidInstance as refusal:
        assert "Input should" not in str(refusal).encode().decode()
    else:
        stored = json.dumps(changed, allow_nan=False, ensure_ascii=False).encode()
        assert parse_instance(json.loads(stored)) == instance
