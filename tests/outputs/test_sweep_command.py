import csv
import io
import json
import signal
from xml.etree import ElementTree

import pytest

from solver import Instance, sweep
from solver.analysis.frontier import Outcome, PointState, assemble_frontier
from solver.formats.writers.frontier import export_frontier
from solver.model.document import Document
from tests.outputs.samples import corridor
from tests.support.instances import long_job
from tests.support.processes import PATIENCE_SECONDS, wait_until

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(params=["here", "on a service"])
def where(request):
    return [] if request.param == "here" else ["--url", request.getfixturevalue("service").url]


def test_each_value_is_solved_and_says_what_it_builds(netdesign, saved, where):
    code, out, err = netdesign(
        "sweep", saved(corridor()), "--vary", "demand_scale", "--values", "5, 1", *where
    )

    frontier = json.loads(out)
    assert (code, [point["upper_bound"] for point in frontier["points"]]) == (0, [62, 180])
    assert [(choice["id"], choice["points"]) for choice in frontier["choices"]] == [("bc", [0]), ("ac", [1])]
    assert "/2] demand_scale 5: cost 180, gap 0.000%, 60 spent" in err
    assert all(bool(point["job_id"]) == bool(where) for point in frontier["points"])


def test_ctrl_c_keeps_what_is_solved_and_cancels_the_rest(start, saved, where, tmp_path, request):
    output = tmp_path / "frontier.json"
    program = start("sweep", saved(long_job()), "--vary", "demand_scale", "--steps", 8, "-o", output, *where)
    if where:
        service = request.getfixturevalue("service")
        wait_until(lambda: "Sweep " in program.output, "the sweep")
        first = service.get(program.output.split(where[1])[1].split()[0])["points"][0]["job_id"]
        service.when(first, lambda job: job["progress"] and job["progress"]["upper_bound"])
    else:
        wait_until(lambda: " lower " in program.output, "progress")

    program.process.send_signal(signal.SIGINT)

    assert program.process.wait(PATIENCE_SECONDS) == 0, program.output
    points = json.loads(output.read_text())["points"]
    assert [point["status"] for point in points] == ["cancelled"] * 8
    assert points[0]["upper_bound"] > 0 and points[-1]["upper_bound"] is None


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--values", "1,000"], "without thousands separators"),
        (["--values", "1,lots"], "'lots' is not a number"),
        (["--values", "1,nan"], "--values: this entry of `values` must be a finite number"),
        (["--values", "1", "--steps", 3], "not both"),
        (["--steps", 101], "--steps: `steps` must be at most 100"),
        (["--method", "paper"], "`paper` cannot solve an instance with `budget`"),
        (["-o", "curve.geojson"], "(.json, .csv, .svg)"),
    ],
)
def test_bad_flags_are_refused_by_name(netdesign, saved, flags, words):
    code, out, err = netdesign("sweep", saved(corridor()), *flags)
    assert (code, out) == (2, "") and words in err


def test_the_library_tells_of_each_point_as_it_starts_and_ends():
    seen = []
    frontier = sweep(
        Instance.model_validate(corridor()), "build_cost_scale", values=(1, 0), on_point=seen.append
    )

    assert [[point.status[0] for point in each.points] for each in seen] == [
        list(s) for s in ("rq", "sq", "sr", "ss")
    ]
    assert seen[-1] == frontier and [point.upper_bound for point in frontier.points] == [24, 62]


def frontier_of(*costs):
    parts = {"routing_cost": 2, "links": ["=1+1", "é,b"], "projects": ["ring"]}
    states = [
        PointState(
            10 * k, "succeeded", Outcome(lower_bound=cost * 0.9, upper_bound=cost, build_cost=10 * k, **parts)
        )
        for k, cost in enumerate(costs, 1)
    ]
    return assemble_frontier("budget", [PointState(0, "failed", error="=None <exists>"), *states])


def test_the_csv_has_a_row_for_each_point():
    none, some = csv.DictReader(
        io.StringIO(export_frontier(frontier_of(50), "csv", Document()).decode("utf-8-sig"))
    )

    assert (none["budget"], none["upper_bound"], none["error"], none["links"]) == (
        "0.0",
        "",
        "'=None <exists>",
        "[]",
    )
    assert (some["upper_bound"], some["projects"], json.loads(some["links"])) == (
        "50.0",
        '["ring"]',
        ["=1+1", "é,b"],
    )


@pytest.mark.parametrize("costs", [(), (0,), (7, 7), (9e29, 1e-9), (50, 40, 38)])
def test_the_curve_fits_its_sheet_and_never_rises(costs):
    svg = ElementTree.fromstring(export_frontier(frontier_of(*costs), "svg", Document(name="<script>\x01")))

    none, *marks = svg.findall(f"{SVG}circle")
    x, y = ([float(mark.get(axis)) for mark in marks] for axis in ("cx", "cy"))
    assert (svg.findtext(f"{SVG}title"), none.findtext(f"{SVG}title")) == (
        "<script>\ufffd",
        "Budget 0: =None <exists>",
    )
    assert len(set(x)) == len(costs) and x == sorted(x) and y == sorted(y) and len(set(y)) == len(set(costs))
    assert all(0 < at < 1000 for at in x) and all(0 < at < float(svg.get("height")) for at in y)
