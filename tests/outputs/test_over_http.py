import pytest

from solver import Result
from solver.formats.writers import export
from solver.network.instance import parse_instance
from tests.outputs.samples import corridor
from tests.support.instances import THREE_TOWNS


def scenario_of(service, job_id, **scenario):
    return service.http.post(f"/v1/jobs/{job_id}/scenarios", json=scenario)


@pytest.fixture(scope="module")
def solved(service):
    job_id = service.submit(corridor())
    assert service.result(job_id)["upper_bound"] == 62
    return job_id


@pytest.mark.parametrize(
    ("format", "media_type"),
    [
        ("geojson", "application/geo+json"),
        ("csv", "text/csv"),
        ("svg", "image/svg+xml"),
        ("html", "text/html; charset=utf-8"),
        ("xlsx", "application/vnd.openxml"),
    ],
)
def test_a_result_downloads_as_the_command_line_writes_it(service, solved, format, media_type):
    response = service.http.get(f"/v1/jobs/{solved}/result", params={"format": format})

    assert response.headers["content-type"].startswith(media_type)
    result = Result.model_validate(service.result(solved))
    assert response.content == export(parse_instance(corridor()), result, format).content


def test_routes_are_paged_and_filtered(service, solved):
    path = f"/v1/jobs/{solved}/routes"
    first = service.get(path, link="bc", limit=1)
    second = service.get(path, link="bc", limit=1, cursor=first["next_cursor"])

    assert [page["routes"][0]["nodes"] for page in (first, second)] == [["A", "B", "C"], ["C", "B", "A"]]
    assert (second["total"], second["next_cursor"]) == (2, None)
    assert service.http.get(path, params={"origin": "Z"}).status_code == 422


def test_a_scenario_that_forces_a_link_reports_its_price(service, solved):
    child = scenario_of(service, solved, links={"ac": {"status": "existing"}}).json()

    assert service.result(child["id"])["changes"] == {
        **{"added": ["ac"], "dropped": ["bc"]},
        **{"build_cost": -20, "routing_cost": -18, "upper_bound": -38, "sunk_cost": 60, "total_cost": 22},
    }


def test_a_scenario_on_implicit_links_repairs_the_design_and_outlives_its_parent(service):
    parent = service.submit(THREE_TOWNS)
    service.ended(parent)
    child = scenario_of(service, parent, links={"2": {"status": "forbidden"}}, demand_scale=2).json()
    service.http.delete(f"/v1/jobs/{parent}").raise_for_status()

    result = service.result(child["id"])

    assert result["upper_bound"] == 100 + 24 * 10
    assert (result["changes"]["added"], result["changes"]["dropped"]) == (["1", "3"], ["2"])
    assert result["changes"]["total_cost"] == 340 - 132


def test_a_scenario_that_strands_a_demand_is_refused(service, solved):
    response = scenario_of(service, solved, links={link: {"status": "forbidden"} for link in ("ac", "bc")})

    assert response.status_code == 422
    assert "no route leads from 'A' to 'C'" in response.json()["errors"][0]["detail"]
