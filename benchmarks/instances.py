"""The instances that benchmarks run on."""

import csv
import gzip
import json
import math
from pathlib import Path

from benchmarks.trace import TimedBounds
from solver import Instance
from solver.model.generator import paper_instance


def read_instance(path: Path) -> Instance:
    data = path.read_bytes()
    document = json.loads(gzip.decompress(data) if path.suffix == ".gz" else data)
    return Instance.model_validate(document | {"name": name_of(path)})


def name_of(path: Path) -> str:
    return path.name.removesuffix(".gz").removesuffix(".json")


def generate(nodes: int, seed: int) -> Instance:
    return Instance.model_validate(paper_instance(nodes, seed))


def reference(folder: Path | None) -> dict[str, dict[str, str]]:
    """A folder may have a reference.csv with the columns name, set and known_cost."""
    if folder is None or not (table := folder / "reference.csv").exists():
        return {}
    return {row["name"]: row for row in csv.DictReader(table.read_text().splitlines())}


def against_known(point: TimedBounds, known_cost: str | None) -> str:
    if not known_cost:
        return ""
    if point.lower_bound > float(known_cost) * (1 + 1e-9):
        raise SystemExit(f"the bound {point.lower_bound} exceeds a known cost, {known_cost}")
    same = math.isclose(point.upper_bound, float(known_cost), rel_tol=1e-9)
    return "0" if same else f"{100 * (point.upper_bound / float(known_cost) - 1):+.3f}"
