import csv
import io
import json
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from app.work import designs
from solver import Instance, evaluate
from solver.model.generator import paper_instance
from tests.service.checks import assert_problem
from tests.support.instances import THREE_TOWNS, large_job
from worker.store.packing import pack
from worker.store.record import Record, StoredJob

WITHOUT_THE_DIRECT_LINK = {"links": {"2": {"status": "forbidden"}}}


@pytest.fixture(scope="module")
def solved(service):
    return service.ended(service.submit(paper_instance(8, 2)))["id"]


def scenario(service, parent, changes, **request):
    response = service.http.post(f"/v1/jobs/{parent}/scenarios", json=changes, **request)
    assert response.status_code == 202, response.text
    assert response.headers["Location"] == response.json()["urls"]["self"]
    return response.json()["id"]


def test_a_result_comes_in_each_format(service, solved):
    result = service.result(solved)
    geojson, table, svg = (
        service.http.get(f"/v1/jobs/{solved}/result", params={"format": name})
        for name in ("geojson", "csv", "svg")
    )
    assert "changes" not in result
    assert geojson.headers["content-type"] == "application/geo+json"
    lines = [feature for feature in geojson.json()["features"] if feature["geometry"]["type"] == "LineString"]
    assert len(lines) == len(list(csv.DictReader(io.StringIO(table.text)))) == len(result["links"])
    assert table.headers["content-disposition"] == f'attachment; filename="netdesign-{solved}.csv"'
    assert ElementTree.fromstring(svg.content).tag.endswith("svg")
    assert "default-src 'none'" in svg.headers["content-security-policy"]


def test_pages_of_routes_add_up_to_the_routing_cost(service, solved):
    routes, cursor = [], "0"
    while cursor is not None:
        page = service.get(f"/v1/jobs/{solved}/routes", limit=14, cursor=cursor)
        routes, cursor = routes + page["routes"], page["next_cursor"]
    assert len(routes) == page["total"] == 8 * 7
    assert sum(route["cost"] for route in routes) == pytest.approx(service.result(solved)["routing_cost"])


def test_routes_can_be_filtered(service, solved):
    path, link = f"/v1/jobs/{solved}/routes", service.result(solved)["links"][0]
    (route,) = service.get(path, origin=3, destination=5)["routes"]
    assert (route["nodes"][0], route["nodes"][-1]) == ("3", "5")
    assert service.get(path, link=link["id"])["total"] == link["flow"] + link["reverse_flow"]
    assert_problem(service.http.get(path, params={"origin": "Atlantis"}), 422, "/origin", "Atlantis")


def test_a_running_job_has_an_incumbent_at_its_exact_cost_but_no_result(service, request):
    running_job = service.with_a_design(service.submit(large_job()))["id"]
    request.addfinalizer(lambda: service.http.delete(f"/v1/jobs/{running_job}"))
    assert_problem(service.http.get(f"/v1/jobs/{running_job}/result"), 409, "running")
    incumbent = service.get(f"/v1/jobs/{running_job}/incumbent")
    cost = evaluate(Instance.model_validate(large_job()), [link["id"] for link in incumbent["links"]]).cost
    assert incumbent["stop_reason"] is None
    assert incumbent["lower_bound"] <= incumbent["upper_bound"] == pytest.approx(cost, rel=1e-9)
    assert service.get(f"/v1/jobs/{running_job}/routes", origin=1)["total"] == len(large_job()["nodes"]) - 1
    assert "<svg" in service.http.get(f"/v1/jobs/{running_job}/incumbent?format=svg").text


def test_the_incumbent_of_an_ended_job_is_its_result(service, solved):
    assert service.get(f"/v1/jobs/{solved}/incumbent") == service.result(solved)


def test_a_scenario_says_what_changed_though_its_parent_is_gone_before_it_starts(service, request):
    parent = service.ended(service.submit(THREE_TOWNS))["id"]
    blockers = request.getfixturevalue("busy")
    child = scenario(service, parent, WITHOUT_THE_DIRECT_LINK)
    service.http.delete(f"/v1/jobs/{parent}")
    assert (service.job(child)["status"], service.job(child)["parent_id"]) == ("queued", parent)
    service.cancel(blockers[0])

    result = service.result(child)
    assert result["upper_bound"] == 220
    expected = {"added": ["1", "3"], "dropped": ["2"], "build_cost": 40, "routing_cost": 48}
    assert expected.items() <= result["changes"].items()
    assert service.get(f"/v1/jobs/{child}/instance")["links"][1]["status"] == "forbidden"


def test_a_scenario_starts_from_its_parents_design_and_can_have_scenarios(service, solved):
    child = scenario(service, solved, {"demand_scale": 2})
    start = service.get(f"/v1/jobs/{child}/instance")["options"]["initial_design"]
    assert start == [link["id"] for link in service.result(solved)["links"]]
    service.ended(child)
    grandchild = service.result(scenario(service, child, {"build_cost_scale": 2}))
    assert grandchild["upper_bound"] == pytest.approx(2 * service.result(solved)["upper_bound"], rel=1e-3)


def test_a_scenario_of_a_running_job_is_compared_with_its_incumbent(service, running_job):
    child = scenario(service, running_job, {"options": {"time_limit": 0.1}})
    assert service.result(child)["changes"]["upper_bound"] <= 1e-6


def test_an_idempotency_key_tells_scenarios_of_different_parents_apart(service, solved):
    headers = {"Idempotency-Key": f"scenario of {solved}"}
    child = scenario(service, solved, {}, headers=headers)
    assert scenario(service, solved, {}, headers=headers) == child
    assert_problem(service.http.post(f"/v1/jobs/{child}/scenarios", json={}, headers=headers), 422)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"links": {"99": {"status": "existing"}}}, "/links/99"),
        ({"demand_scale": -1}, "/demand_scale"),
        ({"options": {"time_limit": 1e9}}, "/options/time_limit"),
        ({"links": {"1": {"status": "forbidden"}, "2": {"status": "forbidden"}}}, "no route"),
    ],
)
def test_a_bad_scenario_is_refused_before_queueing(service, changes, words):
    parent = service.submit(THREE_TOWNS)
    assert_problem(service.http.post(f"/v1/jobs/{parent}/scenarios", json=changes), 422, words)


def test_a_page_of_long_routes_ends_at_its_size_and_the_next_goes_on_without_parsing_again(monkeypatch):
    stops = [f"{number:03}" + "é" * 100 for number in range(300)]
    links = [{"from": a, "to": b, "unit_cost": 1, "status": "existing"} for a, b in pairwise(stops)]
    demands = [{"origin": a, "destination": b, "amount": 1} for a in stops[:25] for b in stops[-25:]]
    packed = pack(json.dumps({"links": links, "demands": demands}).encode())
    job = StoredJob(Record.model_construct(), {"instance": packed, "design": b"[]"})

    first = designs.page_of_routes(job, 0, limit=10_000)
    monkeypatch.delattr(designs, "open_instance")
    pages = [json.loads(first)]
    pages.append(
        json.loads(designs.page_of_routes(job, int(pages[0]["next_cursor"]), limit=10_000, link="150"))
    )

    assert 29e6 < len(first) < 30.1e6
    assert pages[1]["next_cursor"] is None
    routes = [(route["origin"], route["destination"]) for page in pages for route in page["routes"]]
    assert routes == [(demand["origin"], demand["destination"]) for demand in demands]
