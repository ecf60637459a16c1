import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest

from app.cli import interruption, outputs
from solver import evaluate, solving
from solver.network.instance import parse_instance
from tests.outputs.samples import corridor
from tests.support.client import COMPILING_SECONDS
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, long_job
from tests.support.processes import PATIENCE_SECONDS, environment, wait_until


def test_the_result_goes_to_stdout_and_plain_progress_to_stderr(netdesign, saved):
    code, out, err = netdesign("solve", saved(THREE_TOWNS))

    assert (code, json.loads(out)["upper_bound"]) == (0, THREE_TOWNS_OPTIMUM)
    assert " s  lower " in err
    assert "132 (build 60 + routing 72)" in err
    assert "\x1b" not in err


def test_each_output_takes_the_format_of_its_extension(netdesign, saved, tmp_path):
    starts = {"r.json": '{\n  "stop_reason"', "r.geojson": '{"type"', "r.CSV": "id,from", "r.svg": "<?xml"}

    code, out, _ = netdesign("solve", saved(THREE_TOWNS), *(f"--output={name}" for name in starts))

    assert (code, out) == (0, "")
    assert {name: (tmp_path / name).read_text()[: len(start)] for name, start in starts.items()} == starts


def test_flags_override_only_the_options_that_they_name(netdesign, saved):
    _, out, _ = netdesign("solve", saved(long_job(max_iterations=2, time_limit=1e-9)), "--time-limit", 600)

    assert (json.loads(out)["stop_reason"], json.loads(out)["iterations"]) == ("iteration_limit", 2)


def test_tables_are_solved_with_the_file_flags(netdesign, tmp_path):
    (tmp_path / "links.csv").write_text("from,to,length\nA,B,2\n")
    (tmp_path / "demand.csv").write_text("origin,destination,amount\nA,B,3\n")

    _, out, _ = netdesign("solve", "links.csv", "demand.csv", "--build-per-length", 10)

    assert json.loads(out)["upper_bound"] == 26


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("--output", "result.pdf", ".json, .geojson, .csv, .svg, .gpkg"),
        ("--output", "missing/result.json", "its folder does not exist"),
        ("--output", "folder.json", "cannot write"),
        ("--output", "instance.json", "would overwrite an input"),
        ("--time-limit", "0", "greater than 0"),
        ("--gap", "nan", "finite"),
        ("--gap", "one%", "a percentage such as 1%"),
    ],
)
def test_a_bad_flag_is_refused_before_solving(netdesign, saved, tmp_path, flag, value, cause):
    (tmp_path / "folder.json").mkdir()
    path = saved(THREE_TOWNS)

    code, out, err = netdesign("solve", path, flag, value)

    assert (code, out, json.loads(path.read_text())) == (2, "", THREE_TOWNS)
    assert err.startswith(f"Error: {flag}")
    assert cause in err


def test_bad_input_leaves_the_outputs_as_they_were(netdesign, saved, tmp_path):
    (tmp_path / "old.json").write_text("kept")

    code, _, err = netdesign("solve", saved(corridor(uniform_demand=1)), "-o", "old.json", "-o", "new.json")

    assert (code, (tmp_path / "old.json").read_text()) == (2, "kept")
    assert "one form of demand" in err
    assert not (tmp_path / "new.json").exists()


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs /dev/full to stand for a full disk")
def test_a_result_that_cannot_be_written_goes_to_stdout(netdesign, saved, tmp_path):
    (tmp_path / "full.csv").symlink_to("/dev/full")

    code, out, err = netdesign("solve", saved(THREE_TOWNS), "-o", "full.csv")

    assert (code, json.loads(out)["upper_bound"]) == (2, THREE_TOWNS_OPTIMUM)
    assert "No space left" in err


def test_so_does_one_whose_report_fails(netdesign, saved, monkeypatch):
    export = outputs.export

    def failing(instance, result, format_, *more):
        if format_ == "html":
            raise ArithmeticError("no flows")
        return export(instance, result, format_, *more)

    monkeypatch.setattr(outputs, "export", failing)
    code, out, err = netdesign("solve", saved(THREE_TOWNS), "-o", "report.html")

    assert (code, json.loads(out)["upper_bound"]) == (2, THREE_TOWNS_OPTIMUM)
    assert "no flows" in err


@pytest.mark.parametrize("cached", [False, True])
def test_compiling_is_announced_only_when_it_will_happen(netdesign, saved, monkeypatch, cached):
    monkeypatch.setattr(solving, "kernels_are_cached", lambda: cached)

    assert ("Compiling" in netdesign("solve", saved(THREE_TOWNS))[2]) is not cached


def test_ctrl_c_keeps_the_best_design(start, saved, tmp_path):
    program = start("solve", saved(long_job()), "-o", tmp_path / "result.json")
    wait_until(lambda: " lower " in program.output, "progress", COMPILING_SECONDS)

    program.process.send_signal(signal.SIGINT)

    assert program.process.wait(PATIENCE_SECONDS) == 0
    result = json.loads((tmp_path / "result.json").read_text())
    cost = evaluate(parse_instance(long_job()), [link["id"] for link in result["links"]]).cost
    assert (result["stop_reason"], result["upper_bound"]) == ("cancelled", pytest.approx(cost))


def test_an_interrupt_that_arrives_twice_counts_once_and_a_later_one_leaves(monkeypatch):
    monkeypatch.setattr(interruption, "ECHO_SECONDS", PATIENCE_SECONDS)
    with interruption.stop_on_interrupt() as stop:
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
        assert stop.is_set()

        monkeypatch.setattr(interruption, "ECHO_SECONDS", -1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def test_a_terminal_gets_one_line_that_is_redrawn(saved):
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "app", "solve", saved(long_job()), "--time-limit", "0.5"]
    shown = b""
    env = environment() | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal, env=env):
        os.close(terminal)
        with suppress(OSError):  # How Linux says that the other end has closed.
            while chunk := os.read(screen, 65536):
                shown += chunk
    os.close(screen)

    assert b"\x1b[2K" in shown
    assert b" lower " in shown
    assert b"Stopped at the time limit" in shown


def test_generate_makes_the_papers_class(netdesign, tmp_path):
    _, out, _ = netdesign("generate", "--nodes", 4, "--seed", 7)
    netdesign("generate", "--nodes", 4, "--seed", 7, "--output", "plan.json")

    nodes = parse_instance(json.loads(out)).nodes
    assert [[n.x, n.y] for n in nodes] == np.random.default_rng(7).uniform(0, 100, (4, 2)).tolist()
    assert [node.id for node in nodes] == ["1", "2", "3", "4"]
    assert (tmp_path / "plan.json").read_text() == out


@pytest.mark.parametrize(
    "flags", [["--nodes", 1], ["--nodes", 5, "--seed", -1], ["--nodes", 5, "-o", "a.csv"]]
)
def test_generate_refuses_what_it_cannot_make(netdesign, flags):
    assert netdesign("generate", *flags)[:2] == (2, "")


@pytest.mark.parametrize(
    ("typed", "gap", "warning"),
    [("1%", 0.01, ""), ("0.7 %", 0.007, ""), ("500%", 5, ""), ("0.05", 0.05, ""), ("5", 5, "means 500%")],
)
def test_a_gap_may_be_a_percentage_and_a_large_fraction_is_warned_of(
    netdesign, saved, monkeypatch, typed, gap, warning
):
    given, solve = [], solving.solve
    monkeypatch.setattr(solving, "solve", lambda *a, **k: given.append(a[0].options.gap) or solve(*a, **k))

    code, _, err = netdesign("solve", saved(THREE_TOWNS), "--gap", typed)

    assert (code, given, "Warning" in err) == (0, [gap], bool(warning))
    assert warning in err
