import math
import random

import pytest

from solver import Instance, InvalidInstance, appraise, evaluate
from solver.analysis.appraisal import appraise_design, benefits, distances
from solver.analysis.choices import Names
from solver.network import build_network
from solver.network.instance import parse_instance
from tests.outputs.samples import corridor, pipes, valley
from tests.solver import oracle
from tests.solver.samples import wider


def drawn(seed):
    """A mix of the whole model, and a feasible design of it that need not be a good one."""
    rng = random.Random(seed)
    document = wider(seed, nodes=rng.randint(4, 9), links=rng.choice([10, 24]), demands=12, budgeted=0)
    fixed, undecided = oracle.choices(document)
    design = fixed.union(*undecided)
    for ids in rng.sample(undecided, len(undecided) * 2 // 3):
        if oracle.design_cost(document, design - ids) < math.inf:
            design -= ids
    return document, design, undecided


def running_cost(document, design):
    return oracle.design_cost(document | {"costs": document["costs"] | {"build_weight": 0}}, design)


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (benefits, "MOST_LINKS", 256),
        (benefits, "MOST_LINKS", 3),
        (benefits, "MOST_COST_CLASSES", 0),
        (distances, "_SHORTCUTS_FROM_ARCS", 0),
        (distances, "_DISTANCES_AT_ONCE", 30),
    ],
)
def test_benefits_are_those_of_costing_each_design(monkeypatch, module, name, value):
    monkeypatch.setattr(module, name, value)
    seen = set()
    for seed in range(value, value + 40):
        document, design, undecided = drawn(seed)
        try:
            instance = parse_instance(document)
        except InvalidInstance:
            continue
        choices = appraise(instance, design).choices
        projects = {
            oracle.link_id(document, k): link.get("project") for k, link in enumerate(document["links"])
        }
        by_key = {(choice.kind, choice.id): choice for choice in choices}
        assert len(by_key) == len(choices) == len(undecided)
        for ids in undecided:
            project = projects[min(ids)]
            choice = by_key[("link", min(ids)) if project is None else ("project", str(project))]
            without, with_it = running_cost(document, design - ids), running_cost(document, design | ids)
            expected = None if without == math.inf else pytest.approx(without - with_it, abs=1e-10 * without)
            assert (choice.benefit, choice.built) == (expected, ids <= design), (seed, choice)
            assert choice.build_cost == pytest.approx(oracle.build_cost(document, ids))
            seen.add((choice.built, choice.benefit if choice.benefit is None else choice.benefit > 0))
    assert seen == {(True, None), (True, True), (True, False), (False, True), (False, False)}


def test_the_ratio_weighs_the_build_cost_and_the_required_come_on_request():
    def rows(document, **more):
        choices = appraise(parse_instance(document), ["east"], **more).choices
        return [(c.id, c.kind, c.built, c.build_cost, c.benefit, c.ratio) for c in choices]

    assert rows(valley()) == [
        ("bypass", "project", True, 30, 70, 70 / 15),
        ("track", "link", False, 20, 30, 3),
    ]
    assert rows(valley(costs={"build_weight": 0}))[1] == ("track", "link", False, 20, 30, 1.5)
    assert rows(valley(), with_required=True)[0] == ("quay", "link", True, 8, 0, 0)


def test_a_benefit_counts_only_the_flow_that_fits():
    choices = appraise(parse_instance(pipes()), ["small"]).choices

    assert [(c.id, c.benefit) for c in choices] == [
        ("small", pytest.approx(46)),
        ("large", pytest.approx(28)),
    ]


def test_a_design_that_would_overflow_without_a_link_needs_it():
    document = pipes(demands=[{"origin": "Well", "destination": "Town", "amount": 9}])

    assert appraise(parse_instance(document), ["small"]).choices[0].benefit is None


def test_choices_go_by_the_users_names():
    def link(**more):
        return {"from": 1, "to": 2, "build_cost": 1, "unit_cost": 1} | more

    links = [
        link(id="S1", metadata={"Notes": "x", "Scheme name": " Halifax chord "}),
        link(id="S2", metadata={"name": 7}),
        link(directed=True),
        link(project="P", metadata={"Project_Name": "Ring", "name": "north arc"}),
    ]
    nodes = [{"id": 1, "metadata": {"NAME": "Leeds"}}, {"id": 2}]
    instance = Instance.model_validate(
        {"nodes": nodes, "links": links, "demands": [{"origin": 1, "destination": 2, "amount": 1}]}
    )

    assert [c.name for c in appraise(instance, ["S1"]).choices] == [
        "Halifax chord",
        "S2",
        "Leeds → 2",
        "Ring",
    ]


def test_unnamed_sizes_of_one_pipe_are_told_apart():
    links = [{"from": "A", "to": to, "build_cost": 1, "unit_cost": 1} for to in "BBC"]
    instance = Instance(links=links, demands=[{"origin": "A", "destination": "B", "amount": 1}])
    assert [c.name for c in appraise(instance, [1]).choices] == ["A – B (link 1)", "A – B (link 2)", "A – C"]


def test_a_page_that_is_out_of_time_still_moves_on(monkeypatch):
    monkeypatch.setattr(benefits, "MOST_LINKS", 1)
    instance = parse_instance(corridor())
    network = build_network(instance)
    design = network.link_mask(["ab", "ac"])

    pages = [
        appraise_design(Names(instance, network), network, design, offset=k, seconds=0) for k in range(3)
    ]

    assert [[choice.id for choice in page.choices] for page in pages] == [["ac"], ["bc"], []]


def test_an_infeasible_design_is_refused_and_an_evaluation_is_taken():
    instance = parse_instance(corridor())
    with pytest.raises(ValueError, match="no route"):
        appraise(instance, [])
    assert [c.benefit for c in appraise(instance, evaluate(instance, ["bc"])).choices] == [None, 18]


def test_with_capacities_benefits_are_those_of_evaluating_each_design():
    def running(instance, design):
        try:
            evaluation = evaluate(instance, design)
        except ValueError:
            return math.inf
        return evaluation.routing_cost + evaluation.unserved_cost

    squeezed = 0
    for seed in range(25):
        (document, design, undecided), rng = drawn(seed), random.Random(seed)
        links = [link | {"capacity": rng.choice([0, 4, 9, 9, None, None])} for link in document["links"]]
        try:
            instance = parse_instance(document | {"links": links})
            choices = appraise(instance, design).choices
        except ValueError:
            continue
        now = running(instance, design)
        expected = [abs(running(instance, design ^ ids) - now) for ids in undecided]
        found = [math.inf if choice.benefit is None else choice.benefit for choice in choices]
        assert sorted(found) == pytest.approx(sorted(expected), abs=1e-7 * now), seed
        squeezed += now > running_cost(document, design) * (1 + 1e-6)
    assert squeezed >= 3
