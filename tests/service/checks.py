"""What must hold of every job, whatever befell it."""

from itertools import pairwise

import pytest

from app.http.codes import STATUS_OF
from solver import Instance, evaluate

QUICK_RECOVERY = {"lease_seconds": 4, "sweep_seconds": 0.2}


def assert_problem(response, status, *words):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert (body := response.json())["status"] == status
    assert all(STATUS_OF[each["code"]] == status for each in [body, *body.get("errors", ())])
    assert "Traceback" not in response.text
    for word in words:
        assert word in response.text


def assert_sound_history(client, job_id):
    """One result, last; no gap in the events; monotone progress that ends on the result."""
    result, events = client.result(job_id), client.events(job_id)
    assert [event.id for event in events] == list(range(1, len(events) + 1))
    assert [event.data for event in events if event.kind == "result"] == [result]
    assert events[-1].kind == "result"

    progress = [event.data for event in events if event.kind == "progress"]
    for earlier, later in pairwise(progress):
        assert later["iteration"] >= earlier["iteration"]
        assert later["seconds"] >= earlier["seconds"]
        assert later["lower_bound"] >= earlier["lower_bound"]
        assert earlier["upper_bound"] is None or later["upper_bound"] <= earlier["upper_bound"]
    assert "done" not in [event["phase"] for event in progress[:-1]]
    for key in ("lower_bound", "upper_bound", "gap", "seconds"):
        assert progress[-1][key] == result[key]
    assert progress[-1]["iteration"] == result["iterations"]

    instance = Instance.model_validate(client.get(f"/v1/jobs/{job_id}/instance"))
    cost = evaluate(instance, [link["id"] for link in result["links"]]).cost
    assert result["lower_bound"] <= result["upper_bound"] == pytest.approx(cost, rel=1e-9)
    return result


def statuses(client, job_id):
    return [event.data["status"] for event in client.events(job_id) if event.kind == "status"]


def resumed(client, before):
    """The job, once a later attempt has taken it further than `before`."""

    def has_gone_on(job):
        return job["attempts"] > before["attempts"] and job["status"] == "running"

    started = client.when(before["id"], has_gone_on)["progress"]["seconds"]
    return client.when(before["id"], lambda job: job["progress"]["seconds"] > started)
