"""With capacities, the worker's linear programmes serve every later view of its design."""

import json
from itertools import count
from types import SimpleNamespace

import highspy
import pytest

from app.work import designs
from solver import evaluate
from solver.analysis import appraisal
from solver.formats.writers import design
from solver.network import build_network
from solver.network.carriage import carry
from solver.network.flows import memory, programme
from solver.network.flows.splitting import cheapest_split
from solver.network.instance import parse_instance
from tests.support.instances import congested_grid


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


def test_a_programme_ends_even_if_each_slice_undoes_the_last(monkeypatch):
    """As happens at a degenerate optimum, though only in programmes too large for a test."""
    network, run, looks = build_network(parse_instance(congested_grid())), highspy.Highs.run, count()
    whole = carry(network, network.links.usable)
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: [highs.clearSolver(), run(highs)])
    monkeypatch.setattr(programme, "_WORK_BETWEEN_LOOKS", 0)
    monkeypatch.setattr(programme, "_SHORTEST_SLICE", 1)
    again = carry(network, network.links.usable, lambda: next(looks) > 500, near=whole)
    assert again.cost == pytest.approx(whole.cost)
