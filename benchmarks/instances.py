"""The instances that benchmarks run on."""

import gzip
import json
from pathlib import Path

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
