"""The next questions over the API and on the command line."""

import csv
import json

import pytest

from solver import failures, sensitivity, solve, winners
from solver.network.instance import parse_instance
from tests.outputs.reading import Report
from tests.outputs.samples import priced, railway

HOLD = {"links": {"east": {"status": "forbidden"}}, "hold_design": True}


@pytest.fixture(scope="module")
def study(service):
    return service.ended(service.submit(railway()))["id"]


@pytest.fixture(scope="module")
def held(service, study):
    return service.ended(service.http.post(f"/v1/jobs/{study}/scenarios", json=HOLD).json()["id"])["id"]


def test_the_api_answers_as_the_library_does(service, study):
    design = priced(railway(), ["chord"])

    assert service.get(f"/v1/jobs/{study}/winners") == winners(*design).model_dump()
    assert service.get(f"/v1/jobs/{study}/failures", limit=1) == failures(*design, limit=1).model_dump()
    assert service.get(f"/v1/jobs/{study}/appraisal")["choices"][0]["money"]["yearly_benefit"] == 1.2e6
    assert service.get(f"/v1/jobs/{study}/terms")["measures"]["total_cost"] == {
        "prefix": "",
        "suffix": " min a day",
    }


def test_a_held_scenario_shows_the_loss_and_who_bears_it(service, study, held):
    changes = service.result(held)["changes"]
    zones = service.get(f"/v1/jobs/{held}/winners", against=study)["zones"]
    report = Report(service.http.get(f"/v1/jobs/{held}/result?format=html").content)

    assert (changes["added"], changes["dropped"]) == ([], ["east"])
    assert changes["total_cost"] == pytest.approx(20_000)
    assert [(zone["id"], zone["gain"]) for zone in zones] == [("Ash", 0), ("Dale", -20_000)]
    assert "Forbidden: east" in report.texts and "total cost changes by +20,000 min a day" in report.text


def test_one_request_runs_the_usual_tests_as_jobs_and_only_once(service):
    job_id = service.ended(service.submit(railway()))["id"]
    path = f"/v1/jobs/{job_id}/sensitivity"
    service.start_sweep(job_id, {"vary": "demand_scale", "values": [3]})
    assert service.get(path)["tests"] == []

    started = service.http.post(path, params={"wait": 60})

    found, instance = started.json(), parse_instance(railway())
    assert (started.status_code, started.headers["Location"], found["ended"]) == (202, path, True)
    expected = sensitivity(instance, solve(instance))
    assert [test["loss"] for test in found["tests"]] == pytest.approx([test.loss for test in expected.tests])
    assert found["choices"] == expected.model_dump()["choices"]
    assert service.job(found["tests"][0]["job_id"])["parent_id"] == job_id
    assert service.http.post(path).json() == service.get(path) == found
    assert service.get(path, spread=0.3)["tests"] == found["tests"][4:]
    assert "How sure is it?" in Report(service.http.get(f"/v1/jobs/{job_id}/report").content).texts


def test_frontiers_and_comparisons_are_files_and_go_into_the_report(service, study):
    other = service.ended(service.submit(railway(name="=frugal", budget=0)))["id"]
    sweep = service.ended_sweep(
        service.start_sweep(study, {"vary": "routing_value", "values": [0.01, 1]})["id"]
    )

    def file(path, **parameters):
        response = service.http.get(f"/v1/{path}", params=parameters)
        assert response.status_code == 200, response.text
        return response.content

    points = list(csv.DictReader(file(f"sweeps/{sweep['id']}/frontier").decode("utf-8-sig").splitlines()))
    assert [(p["routing_value"], p["build_cost"], p["build_cost_unit"]) for p in points] == [
        ("0.01", "0.0", "£ million"),
        ("1.0", "22.0", "£ million"),
    ]
    assert "Value of time (£ per min)" in file(f"sweeps/{sweep['id']}/frontier", format="svg").decode()
    table = list(
        csv.reader(file("comparison", job=[study, other], format="csv").decode("utf-8-sig").splitlines())
    )
    assert table[0] == ["figure", "railway", "unit", "'=frugal", "unit"]
    assert ["Time saved", "20000.0", "min a day", "0.0", "min a day"] in table
    assert json.loads(file("comparison", job=[study, other]))["choices"] == [
        {"name": "chord", "built": [True, False]}
    ]
    texts = Report(file(f"jobs/{study}/report", compare=other)).texts
    assert {"At each value of time", "Against other designs"} <= set(texts)
    assert file(f"jobs/{study}/report", format="xlsx", compare=other, sweep=sweep["id"]).startswith(b"PK")
    assert service.status_of(f"/v1/jobs/{other}/report?sweep={sweep['id']}") == 404
    assert service.status_of(f"/v1/comparison?job={study}&job={'0' * 24}") == 404


@pytest.mark.parametrize("command", ["solve", "submit"])
def test_the_commands_answer_on_stderr_and_in_the_report(netdesign, saved, service, tmp_path, command):
    flags = [
        "--winners",
        "--failures",
        "--sensitivity",
        "-o",
        "out.html",
        *["--url", service.url] * (command == "submit"),
    ]

    code, _, said = netdesign(command, saved(railway()), *flags)

    lines = [" ".join(line.split()) for line in said.splitlines()]
    assert code == 0, said
    assert "Net present value £12.1 million (over 30 years at 3.5%)" in lines
    assert {"Ash 1,000 60,000 40,000 20,000 20 1.20", "branch 500 500", "chord Yes 6 of 6 All"} <= set(lines)
    report = Report((tmp_path / "out.html").read_bytes())
    assert "How sure is it?" in report.texts and "From instance.json" in report.text


def test_what_if_holds_a_saved_result_and_sets_the_two_side_by_side(netdesign, saved, tmp_path):
    study = saved(railway())
    assert netdesign("solve", study, "-o", "base.json")[0] == 0

    flags = "--from", "base.json", "--forbid", "east", "--hold-design", "--set", "discount_rate=5%"
    code, out, said = netdesign("what-if", study, *flags)

    assert code == 0, said
    assert json.loads(out)["changes"]["routing_cost"] == 20_000
    assert "What if: Discount rate: 5% a year, in place of 3.5% a year" in said
    assert "Caution: Nothing was left to choose" in said and "Solving the study" not in said
    assert json.loads(netdesign("what-if", study, "--force", "tunnel")[1])["changes"]["added"] == ["tunnel"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--forbid", "nowhere"], "no link with id 'nowhere'"),
        (["--set", "speed=3"], "give one of budget"),
        (["--set", "budget=lots"], "give a number"),
        (["--set", "discount_rate=5"], "3.5% is 0.035"),
        (["--from", "instance.json"], "this is not a result"),
        (["--from", "absent.json"], "cannot read this file"),
        (["--from", "base.json", "--lifetime", "5"], "Give the files and flags that it was solved with"),
    ],
)
def test_what_if_refuses_before_it_solves(netdesign, saved, tmp_path, flags, words):
    (tmp_path / "base.json").write_text(priced(railway(), ["chord"])[1].model_dump_json())

    code, _, said = netdesign("what-if", saved(railway()), *flags)

    assert (code, words in said, "Solving" in said) == (2, True, False), said
