"""Follows docs/tutorial.md, and checks all that it says will be printed or written."""

import csv
import json
import re
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/tutorial.md").read_text("utf-8")


def table(first_title):
    rows = re.search(rf"^\| {re.escape(first_title)} \|.*\n.*\n((?:\|.*\n)+)", PAGE, re.MULTILINE)[1]
    return [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows.splitlines()]


def follow(netdesign):
    warnings = []
    for tag, block in re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL):
        if tag == "sh":
            code, _, said = netdesign(*shlex.split(block.replace("\\\n", ""))[1:])
            assert code == 0, said
            warnings.append(said.count("Warning"))
        else:
            assert [line for line in block.splitlines() if line.removesuffix("…") not in said] == [], said
    return warnings


def test_the_tutorial_goes_as_it_says(netdesign, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    assert follow(netdesign) == [1, 0, 0, 0, 0, 0]

    points = csv.DictReader((tmp_path / "frontier.csv").read_text("utf-8-sig").splitlines())
    for point, (*figures, builds) in zip(points, table("budget (£m)"), strict=True):
        assert [f"{float(point[key]):,.0f}" for key in ("budget", "build_cost", "upper_bound")] == figures
        assert {*json.loads(point["projects"]), *json.loads(point["links"])} == set(builds.split(", ")) - {""}

    report = " ".join(re.sub("<[^>]*>", " ", (tmp_path / "report.html").read_text("utf-8")).split())
    for name, *figures, built in table("scheme"):
        row = re.search(rf"{name} .{{0,40}} {re.escape(' '.join(figures))} ", report)
        assert (row.start() < report.rindex("Rejected")) == (built == "yes"), name

    with closing(sqlite3.connect(tmp_path / "design.gpkg")) as layers:
        built = layers.execute("SELECT id FROM links WHERE status = 'built' AND total_flow > 0").fetchall()
    assert sorted(built) == [
        ("Eastwick chord",),
        ("Fast tracks east",),
        ("Fast tracks west",),
        ("Moor line",),
    ]
