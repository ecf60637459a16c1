import json
import re
import signal

import pytest

from tests.outputs.relay import Relay
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, long_job
from tests.support.processes import PATIENCE_SECONDS, free_port, wait_until


def job_id_in(text):
    return re.search(r"Job (\w+):", text)[1]


def test_the_result_is_the_services_and_flags_become_options(netdesign, saved, service):
    path = saved(THREE_TOWNS | {"options": {"seed": 4, "time_limit": 5}})

    code, out, err = netdesign("submit", path, "--url", service.url + "/", "--time-limit", 30)

    job_id = job_id_in(err)
    assert (code, json.loads(out)) == (0, service.result(job_id))
    assert service.get(f"/v1/jobs/{job_id}/instance")["options"] == {"seed": 4, "time_limit": 30}
    assert " s  lower " in err


def test_a_dropped_stream_is_resumed_and_ctrl_c_keeps_the_best_design(start, saved, service, tmp_path):
    with Relay(service.url) as relay:
        program = start("submit", saved(long_job()), "--url", relay.url, "-o", tmp_path / "result.json")
        wait_until(lambda: " lower " in program.output, "progress")
        job_id = job_id_in(program.output)
        try:
            relay.cut()
            wait_until(lambda: "Trying again" in program.output, "the drop to be noticed")
            relay.mend()
            wait_until(lambda: b"last-event-id: " in relay.sent, "the stream to be resumed")

            program.process.send_signal(signal.SIGINT)

            assert program.process.wait(PATIENCE_SECONDS) == 0, program.output
            assert service.job(job_id)["status"] == "cancelled"
        finally:
            service.cancel(job_id)
    assert json.loads((tmp_path / "result.json").read_text()) == service.result(job_id)


def test_a_refusal_by_the_service_is_shown_with_its_place(netdesign, saved, service):
    code, _, err = netdesign("submit", saved(THREE_TOWNS), "--url", service.url, "--time-limit", 1e12)

    assert code == 2
    assert "/options/time_limit: " in err


def test_a_key_comes_from_a_flag_or_the_environment(netdesign, saved, keyed, monkeypatch):
    command = ["submit", saved(THREE_TOWNS), "--url", keyed.url]
    without = netdesign(*command)
    by_flag = netdesign(*command, "--key", keyed.keys[0])
    monkeypatch.setenv("NETDESIGN_API_KEY", keyed.keys[0])
    by_environment = netdesign(*command)

    assert without[0] == 2
    assert "NETDESIGN_API_KEY" in without[2]
    for _, out, err in (by_flag, by_environment):
        assert json.loads(out)["upper_bound"] == THREE_TOWNS_OPTIMUM
        assert "a-key-for-this-test" not in err


@pytest.mark.parametrize(
    ("scheme", "advice"), [("http://", "netdesign serve"), ("", "give an address such as")]
)
def test_a_wrong_address_is_refused_at_once(netdesign, saved, scheme, advice):
    code, _, err = netdesign("submit", saved(THREE_TOWNS), "--url", f"{scheme}127.0.0.1:{free_port()}")

    assert code == 2
    assert advice in err


def test_a_job_is_named_and_kept_and_its_report_takes_the_name(netdesign, saved, service, tmp_path):
    flags = "--url", service.url, "--name", "Option B", "--keep", "-o", "report.html"

    assert netdesign("submit", saved(THREE_TOWNS), *flags)[0] == 0

    job = service.get("/v1/jobs", keep=True)["jobs"][0]
    assert (job["name"], job["expires_at"]) == ("Option B", None)
    assert "<h1>Option B</h1>" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("command", [["submit"], ["sweep", "--vary", "demand_scale", "--values", 2]])
def test_a_priority_is_passed_on_and_the_place_in_the_queue_is_told(
    netdesign, saved, service, command, monkeypatch
):
    in_the_way, said = [service.submit(long_job(), params={"priority": 9}) for _ in range(3)], []
    service.when(in_the_way[1], lambda job: job["status"] == "running")

    def make_way(message):
        said.append(message)
        for job_id in in_the_way * ("Queued" in message):
            service.http.delete(f"/v1/jobs/{job_id}")

    monkeypatch.setattr(f"app.cli.{command[0]}.say", make_way)
    assert netdesign(*command, saved(THREE_TOWNS), "--url", service.url, "--priority", -4)[0] == 0
    assert "Queued behind 1 of your jobs." in said
    assert service.get("/v1/jobs", limit=1)["jobs"][0]["priority"] == -4
