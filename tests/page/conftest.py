import os
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.visitor import Visitor
from tests.support.processes import PATIENCE_SECONDS

NO_BROWSER = "the page's tests need Chromium: install it, or run `playwright install chromium`"


# Not for the session: while Playwright is up, its event loop keeps other tests from running their own.
@pytest.fixture(scope="package")
def browser():
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        found = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome")]
        own = playwright.chromium.executable_path
        path = own if Path(own).exists() else next(filter(None, found), None)
        if path is None:
            (pytest.fail if os.environ.get("NETDESIGN_REQUIRE_BROWSER") == "1" else pytest.skip)(NO_BROWSER)
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, service, running_job):
    """Open the page in a fresh window. The test fails on a console error or a request to another origin.

    It asks for `running_job` so that the windows close before the jobs that they show are deleted.
    """
    visitors = []

    def open_page(address="", url=service.url, **window):
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 800}} | window)
        context.set_default_timeout(PATIENCE_SECONDS * 1000)
        visitors.append(Visitor(context.new_page(), url))
        visitors[-1].page.goto(f"{url}/{address}")
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        visitor.page.context.close()
    for visitor in visitors:
        assert [text for text in visitor.errors if not any(re.search(p, text) for p in visitor.excused)] == []
        assert {urlsplit(url.removeprefix("blob:")).netloc for url in visitor.requests} == {
            urlsplit(url).netloc for url in visitor.origins
        }


@pytest.fixture
def running_job(service):
    """Submit jobs that run until they are stopped. None outlives the test."""
    jobs = []

    def submit(instance):
        jobs.append(service.submit(instance))
        return jobs[-1]

    yield submit
    for job_id in reversed(jobs):
        service.http.delete(f"/v1/jobs/{job_id}")


@pytest.fixture
def solved(visit, service):
    """Solve an instance and open its page."""

    def open_result(instance, tab=None, **window):
        job_id = service.submit(instance)
        service.ended(job_id)
        visitor = visit(f"#/jobs/{job_id}", **window)
        visitor.sees_the_result()
        expect(visitor.map).to_have_accessible_name(re.compile("in the design"))
        if tab:
            visitor.open_tab(tab)
        return visitor

    return open_result
