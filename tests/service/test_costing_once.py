"""With capacities, the worker's linear programmes serve every later view of its design."""

import json
import random
from itertools import count
from types import SimpleNamespace

import pytest

from app.work import designs
from solver import evaluate
from solver.analysis import appraisal
from solver.formats.writers import design
from solver.network.flows import memory
from solver.network.flows.splitting import cheapest_split
from solver.network.instance import parse_instance


def congested_grid(side=4):
    rng, places = random.Random(1), [(x, y) for x in range(side) for y in range(side)]
    pairs = [(a, b) for a in places for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in places]
    links = [
        {"from": str(a), "to": str(b), "unit_cost": 1 + rng.random(), "capacity": 4 + 4 * rng.random()}
        | ({"status": "existing"} if k % 3 else {"build_cost": 5 + 30 * rng.random()})
        for k, (a, b) in enumerate(pairs)
    ]
    trips = (rng.sample(places, 2) for _ in range(40))
    demands = [{"origin": str(a), "destination": str(b), "amount": 1 + 3 * rng.random()} for a, b in trips]
    return {"links": links, "demands": demands, "costs": {"unserved_cost": 20}, "options": {"gap": 0.05}}


@pytest.fixture
def solved(store):
    """As a process that did not solve it reads it."""
    store.run(job_id := store.submit(congested_grid()))
    memory.forget_splits()
    designs._opened.cache_clear()
    return store.call("read", job_id, "owner", "instance", "result")


def views_of(job):
    result = job.parts["result"]
    return [
        designs.export_result(job, result, "csv", True).content,
        designs.summary_json(job, result),
        designs.page_of_routes(job, 0, limit=100),
        designs.page_of_appraisal(job, 0),
        bool(designs.export_result(job, result, "xlsx", False).content),
    ]


def test_no_view_costs_the_design_again_and_each_is_the_same_without_the_stored_flows(solved, monkeypatch):
    programmes = []

    def counted(*arguments, **keywords):
        programmes.append(arguments)
        return cheapest_split(*arguments, **keywords)

    monkeypatch.setattr(memory, "cheapest_split", counted)
    views = views_of(solved)
    assert programmes == []
    assert any("paths" in route for route in json.loads(views[2])["routes"])

    memory.forget_splits()
    del solved.parts["flows"]
    assert views_of(solved) == views
    assert len(programmes) == 2  # The design, and the network as it is today.


def test_a_benefit_from_a_warm_start_is_that_of_costing_both_designs_afresh(solved):
    instance = parse_instance(congested_grid())
    built = {link["id"] for link in json.loads(solved.parts["result"])["links"]}

    def travel(link_ids):
        return (costs := evaluate(instance, link_ids)).routing_cost + costs.unserved_cost

    choices = json.loads(designs.page_of_appraisal(solved, 0))["choices"]
    assert {choice["built"] for choice in choices} == {True, False}
    for choice in choices:
        link = {choice["id"]}
        assert choice["benefit"] == pytest.approx(travel(built - link) - travel(built | link), abs=1e-5)


def test_a_linear_programme_is_broken_off_at_the_deadline_unless_a_page_would_be_empty(solved, monkeypatch):
    # Each look at this clock finds that an hour has passed.
    monkeypatch.setattr(appraisal, "time", SimpleNamespace(monotonic=count(step=3600).__next__))
    page = json.loads(designs.page_of_appraisal(solved, 0))
    assert (len(page["choices"]), page["next_cursor"]) == (1, "1")
    report = designs.export_result(solved, solved.parts["result"], "html", False).content.decode()
    assert (
        f"Only 0 of the {page['total']} choices were appraised, in the {design.APPRAISAL_SECONDS}" in report
    )
    assert designs.export_result(solved, solved.parts["result"], "xlsx", False).content
