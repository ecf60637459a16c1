import re

from playwright.sync_api import expect

from tests.outputs.relay import Relay
from tests.support.instances import THREE_TOWNS, long_job
from tests.support.processes import wait_until


def progress_events(service, job_id):
    return len(service.get(f"/v1/jobs/{job_id}/progress", limit=10_000)["progress"])


def test_the_chart_grows_through_a_reload_until_stop_keeps_the_best(visit, service, running_job):
    job_id = running_job(long_job())
    visitor = visit(f"#/jobs/{job_id}")
    before = visitor.sees_the_chart_pass(visitor.sees_the_chart_pass(0))
    visitor.sees_painted("built")

    visitor.page.reload()

    visitor.sees_the_chart_pass(before)
    visitor.sees("Running")
    visitor.button("Stop and keep the best").click()
    visitor.sees_the_result()
    result = service.result(job_id)
    assert result["stop_reason"] == "cancelled"
    expect(visitor.total).to_have_text(f"{result['upper_bound']:,.0f}")
    shown = float(visitor.page.locator(".gap strong").text_content().strip(">%"))
    assert min(100 * result["gap"], 999) <= shown + 1e-6 <= 100 * result["gap"] + 1
    visitor.sees(re.compile(f"Within .?{shown:g}"))


def test_a_dropped_connection_loses_and_repeats_nothing(visit, service, running_job):
    job_id = running_job(long_job())
    with Relay(service.url) as relay:
        visitor = visit(f"#/jobs/{job_id}", relay.url)
        visitor.excused.append("^Failed to load resource: net::")
        visitor.sees_the_chart_pass(0)

        relay.cut()
        visitor.sees("Reconnecting…")
        service.cancel(job_id)
        relay.mend()

        visitor.sees_the_result()
        expect(visitor.page.get_by_text("Reconnecting…")).to_be_hidden()
        wait_until(lambda: visitor.chart_reports() == progress_events(service, job_id), "every report, once")


def test_a_job_can_be_put_last_and_shows_its_place_as_the_queue_moves(solved, service, running_job):
    visitor = solved(THREE_TOWNS, "What if")
    *_, running, first, _ = (running_job(long_job()) for _ in range(4))
    service.when(running, lambda job: job["status"] == "running")

    visitor.field("If it must wait, start").first.select_option(label="After my other jobs")
    visitor.button("Solve again").click()

    visitor.sees("Queued, 2 ahead")
    assert service.get("/v1/jobs", limit=1)["jobs"][0]["priority"] == -5
    service.cancel(first)
    visitor.sees("Queued, 1 ahead")


def test_a_queued_job_can_be_stopped(visit, service, running_job):
    for _ in range(2):
        running_job(long_job())
    visitor = visit(f"#/jobs/{running_job(THREE_TOWNS)}")
    visitor.sees("Waiting for a worker")

    visitor.button("Stop and keep the best").click()

    visitor.sees("Stopped before it found a design.")
    expect(visitor.button("Report")).to_be_hidden()
    visitor.page.wait_for_timeout(600)  # Twice as long as the page waits before it connects again.
    assert len([url for url in visitor.requests if url.endswith("/events")]) == 1


def test_the_list_leads_to_a_job_which_can_be_renamed_kept_and_deleted(visit, service):
    job_id = service.submit(THREE_TOWNS | {"name": "to be deleted"})
    visitor = visit("#/jobs")
    visitor.expect_refusal(404)
    visitor.page.get_by_role("link", name="to be deleted").click()
    visitor.sees(re.compile(r"Expires .*\d{4}"))
    visitor.button("Rename").click()
    visitor.field("Name").fill("second thoughts")
    visitor.button("Save").click()
    expect(visitor.title).to_have_text("second thoughts")
    visitor.button("Keep").click()
    visitor.sees("Kept until deleted")
    visitor.page.reload()
    visitor.sees_the_result()
    expect(visitor.title).to_have_text("second thoughts")
    assert service.job(job_id)["expires_at"] is None

    visitor.page.once("dialog", lambda dialog: dialog.accept())
    visitor.button("Delete").click()

    expect(visitor.page.get_by_role("heading", level=1)).to_have_text("Jobs")
    assert service.status_of(f"/v1/jobs/{job_id}") == 404
    visitor.page.go_back()
    visitor.sees("There is no such job")


def test_a_key_is_asked_for_once_and_never_goes_into_an_address(visit, keyed):
    key = keyed.keys[0]
    visitor = visit(f"#/jobs/{keyed.submit(THREE_TOWNS)}", keyed.url)
    visitor.expect_refusal(401)
    visitor.field("API key").fill("not-the-key")
    visitor.button("Use this key").click()
    visitor.sees("That key was not accepted.")
    visitor.field("API key").fill(key)
    visitor.field("API key").press("Enter")
    visitor.sees_the_result()

    visitor.page.reload()

    visitor.page.get_by_text("Data", exact=True).click()
    with visitor.page.expect_download() as download:
        visitor.button("CSV").click()
    assert download.value.path().read_text().startswith("id,from,to,")
    visitor.button("Key").click()
    visitor.button("Forget the key").click()
    expect(visitor.page.get_by_role("heading", level=1)).to_have_text("Loading…")
    expect(visitor.field("API key")).to_be_visible()
    assert not [url for url in [*visitor.requests, visitor.page.url] if key in url]


def test_the_page_and_the_reference_stay_under_a_path_prefix(visit, service):
    url, as_a_proxy = f"{service.url}/tools/design", {"X-Forwarded-Prefix": "/tools/design"}
    visitor = visit(f"#/jobs/{service.submit(THREE_TOWNS)}", url, extra_http_headers=as_a_proxy)
    visitor.sees_the_result()

    visitor.page.goto(visitor.link("API").evaluate("link => link.href"))
    visitor.page.get_by_role("button", name="GET /healthz").first.click()
    with visitor.page.expect_response(f"{url}/healthz") as answer:
        visitor.button("Execute").click()

    assert answer.value.ok
    assert [request for request in visitor.requests if not request.startswith(f"{url}/")] == []
