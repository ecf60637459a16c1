import json
import subprocess
import sys

import pytest

from solver.formats import files_at, read_files
from tests.readers.reading import DEMAND, REPOSITORY


def convert(*arguments, stdin=b""):
    command = [sys.executable, "-m", "app", "convert", *map(str, arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, cwd=REPOSITORY, timeout=120)
    return done.returncode, done.stdout, done.stderr.decode(errors="replace")


def test_convert_writes_the_instance_and_says_what_it_read(tmp_path):
    code, out, said = convert("examples/valley", "--output", tmp_path / "valley.json")
    assert (code, out) == (0, b"")
    assert "unit_cost = 'travel_time'" in said
    assert "6 nodes, 11 links and 12 demands" in said
    expected = read_files(files_at([REPOSITORY / "examples/valley"])).document
    assert json.loads((tmp_path / "valley.json").read_bytes()) == expected


def test_convert_names_missing_flags_and_then_takes_them(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,slog,far\nP,R,2,7\n")
    code, out, said = convert(tmp_path, "-", stdin=DEMAND.encode())
    assert (code, out) == (2, b"")
    assert "--build-per-length" in said
    assert "--cost-column NAME (on offer: 'slog', 'far')" in said
    assert "Traceback" not in said

    flags = [
        "--build-per-length",
        3,
        "--cost-column",
        "slog",
        "--column",
        "length=far",
        "--directions",
        "one-way",
    ]
    code, out, _ = convert(tmp_path, "-", *flags, stdin=DEMAND.encode())
    assert code == 0
    assert json.loads(out)["links"] == [
        {"from": "P", "to": "R", "unit_cost": 2, "length": 7, "directed": True}
    ]
    assert json.loads(out)["costs"] == {"build_per_length": 3}


@pytest.mark.parametrize("path", sorted((REPOSITORY / "examples").glob("*.json")), ids=lambda path: path.name)
def test_each_json_example_is_valid_and_passes_through_unchanged(path):
    assert read_files(files_at([path])).document == json.loads(path.read_bytes())
