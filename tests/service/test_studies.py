"""Naming and keeping jobs, studies, and what the service says a design is worth."""

from datetime import datetime

import pytest

from tests.outputs.samples import corridor, pipes, valley
from tests.support.instances import THREE_TOWNS
from worker.store.jobs import NoSuchJob
from worker.store.record import Amendment
from worker.store.sweeps import Sweeps

KEEP, LET_GO = Amendment(keep=True), Amendment(keep=False)


def amend(client, job_id, kind="jobs", **changes):
    return client.http.patch(f"/v1/{kind}/{job_id}", json=changes)


def scenario(service, job_id, **changes):
    return service.ended(service.http.post(f"/v1/jobs/{job_id}/scenarios", json=changes).json()["id"])


def listed(service, **filters):
    return [job["id"] for job in service.get("/v1/jobs", **filters)["jobs"]]


def test_a_new_name_reaches_exports_and_scenarios_and_leaves_the_rest(service):
    job = service.ended(service.submit(corridor()))

    assert amend(service, job["id"], name="Plan <B>").json() == job | {"name": "Plan <B>"}
    assert amend(service, job["id"]).json()["name"] == "Plan <B>"
    assert "Plan &lt;B&gt;" in service.http.get(job["urls"]["result"], params={"format": "svg"}).text
    assert scenario(service, job["id"])["name"] == "Plan <B>"
    assert service.get(job["urls"]["instance"])["name"] == "corridor"
    assert amend(service, job["id"], name=None).json()["name"] is None


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [({"name": "x" * 501}, "/name"), ({"name": 3}, "/name"), ({"keep": None}, "/keep"), ({"kep": 1}, "/kep")],
)
def test_a_bad_amendment_is_refused(service, changes, pointer):
    refusal = amend(service, service.submit(THREE_TOWNS), **changes)

    assert (refusal.status_code, refusal.json()["errors"][0]["pointer"]) == (422, pointer)


def test_a_kept_job_has_no_expiry_and_gets_a_whole_period_when_let_go(service):
    job = service.ended(service.submit(THREE_TOWNS))

    kept = amend(service, job["id"], keep=True).json()
    assert (kept["keep"], kept["expires_at"]) == (True, None)
    assert job["id"] in listed(service, keep=True) and job["id"] not in listed(service, keep=False)

    later = amend(service, job["id"], keep=False).json()["expires_at"]
    assert datetime.fromisoformat(later) > datetime.fromisoformat(job["expires_at"])
    assert amend(service, job["id"], keep=False).json()["expires_at"] == later
    assert job["id"] not in listed(service, keep=True)


def test_only_what_is_not_kept_expires_and_a_kept_point_keeps_its_sweep(store):
    early, late, plain = (store.submit(THREE_TOWNS) for _ in range(3))
    sweep = store.sweep(THREE_TOWNS, {"vary": "demand_scale", "values": [1, 2]})
    point, other = (point.job_id for point in sweep.points)
    store.call("amend", early, "owner", KEEP)
    for job_id in (early, late, plain, point, other):
        store.call("cancel", job_id, "owner")
    for job_id in (late, point):
        store.call("amend", job_id, "owner", KEEP)
    with pytest.raises(NoSuchJob):
        store.call("amend", plain, "another", KEEP)

    assert set(store.upkeep.expire(0)) == {plain, other}
    assert store.call("read", point, "owner", "instance").parts

    store.client.config_set("maxmemory", 1)
    store.call("amend", sweep.record.id, "owner", LET_GO, on=Sweeps)
    for job_id in (early, late):
        store.call("amend", job_id, "owner", LET_GO)
    assert store.upkeep.expire(60) == []
    assert set(store.upkeep.expire(0)) == {early, late, point}
    assert [key for key in store.client.scan_iter() if key.count(b":") > 1] == []


def test_a_study_outlasts_its_first_job_and_hands_down_a_sunk_cost(service):
    root = service.ended(service.submit(corridor()))["id"]
    forced = scenario(service, root, links={"ac": {"status": "existing"}})
    service.http.delete(f"/v1/jobs/{root}")
    dearer = scenario(service, forced["id"], build_cost_scale=2)
    sweep = service.start_sweep(forced["id"], {"vary": "build_weight", "values": [0.5]})
    point = service.ended(sweep["points"][0]["job_id"])

    jobs = [point, dearer, forced]
    assert [(job["study_id"], job["sunk_cost"]) for job in jobs] == [(root, 30), (root, 120), (root, 60)]
    first = service.get("/v1/jobs", study=root, status="succeeded", limit=2)
    assert first["jobs"] + service.get("/v1/jobs", study=root, cursor=first["next_cursor"])["jobs"] == jobs
    assert listed(service, study=root, status="failed", limit=1) == []

    def exported(format):
        return service.http.get(dearer["urls"]["result"], params={"format": format})

    assert "Cost 144 (build 0 + routing 24 + sunk 120)" in exported("svg").text
    assert exported("csv").text.splitlines()[-1].strip(",") == "sunk" + "," * 10 + "120.0"
    assert exported("geojson").json()["result"]["sunk_cost"] == 120
    assert service.get(dearer["urls"]["summary"])["total_cost"] == 144

    assert amend(service, sweep["id"], "sweeps", name="Weights", keep=True).json()["keep"]
    assert listed(service, study=root, keep=True, limit=1) == [point["id"]]


def test_another_key_can_neither_amend_a_job_nor_list_its_study(keyed, second):
    job_id = keyed.ended(keyed.submit(THREE_TOWNS))["id"]

    assert amend(second, job_id, keep=True).status_code == 404
    assert (listed(second, study=job_id), listed(keyed, study=job_id)) == ([], [job_id])


def test_the_summary_and_the_appraisal(service):
    urls = service.ended(service.submit(valley()))["urls"]

    summary = service.get(urls["summary"])
    assert [built["name"] for built in summary["built"]] == ["bypass", "quay"]
    figures = (
        "total_cost",
        "baseline_cost",
        "saving",
        "unserved_amount",
        "demand",
        "built_links",
        "rejected_count",
    )
    assert [summary[key] for key in figures] == [89, 144, 51, 2, 12, 3, 1]
    assert summary["length"] == pytest.approx(8 + 8**0.5 + 37**0.5)
    assert {"label": "Budget", "value": "40"} in summary["assumptions"]

    first = service.get(urls["appraisal"], limit=1)
    last = service.get(urls["appraisal"], cursor=first["next_cursor"])
    assert [(c["id"], c["benefit"]) for c in first["choices"] + last["choices"]] == [
        ("bypass", 70),
        ("track", 30),
    ]
    assert (last["total"], last["next_cursor"]) == (2, None)
    assert service.get(urls["appraisal"], built=False)["choices"] == last["choices"]


def test_a_job_with_capacities_is_summarised_appraised_routed_and_changed(service):
    job = service.ended(service.submit(pipes()))
    urls = job["urls"]

    summary = service.get(urls["summary"])
    assert [summary[key] for key in ("total_cost", "unserved_amount", "full_links")] == pytest.approx(
        [49, 2, 2]
    )
    assert [c["benefit"] for c in service.get(urls["appraisal"])["choices"]] == pytest.approx([46, 28])
    (route,) = service.get(urls["routes"], link="small")["routes"]
    assert sorted(path["links"] for path in route["paths"]) == [["main"], ["small"]]
    assert "How full the links are" in service.http.get(urls["result"], params={"format": "html"}).text
    wider = scenario(service, job["id"], links={"small": {"capacity": None}})
    assert wider["progress"]["upper_bound"] == pytest.approx(19.6)


def test_a_job_without_a_design_has_neither(service, busy):
    urls = service.cancel(service.submit(THREE_TOWNS))["urls"]

    assert [service.status_of(urls[view]) for view in ("summary", "appraisal")] == [409, 409]
