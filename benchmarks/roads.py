"""A road network with its capacities scaled so that some bind: python -m benchmarks.roads --help"""

import argparse
from dataclasses import replace
from pathlib import Path

from solver import read_files
from solver.network import Network, build_network
from solver.network.carriage import carry

_HALVINGS = 7


def main() -> None:
    parser = argparse.ArgumentParser(description="Write an instance for the other benchmarks.")
    parser.add_argument("output", type=Path)
    parser.add_argument("files", nargs="+", type=Path, help="a network with capacities, and its trips")
    parser.add_argument("--build-per-length", type=float, required=True)
    parser.add_argument(
        "--headroom", type=float, default=1.25, help="times the least capacities that carry the demand"
    )
    arguments = parser.parse_args()
    settings = {"capacities": True, "build_per_length": arguments.build_per_length}
    ample = 100.0
    network = build_network(read_files(*arguments.files, **settings, capacity_scale=ample).instance)
    scale = arguments.headroom * ample * _least_scale(network)
    instance = read_files(*arguments.files, **settings, capacity_scale=scale).instance
    arguments.output.write_text(instance.model_dump_json(exclude_unset=True))
    print(f"Capacities are {scale:.3g} times the files'.")


def _least_scale(network: Network) -> float:
    """With every link built, and no more than 1."""
    links = network.links
    carriage = carry(replace(network, limit=links.capacity), links.usable)
    assert carriage is not None
    high = float((carriage.flow.max(axis=1) / links.capacity).max())
    low = high / 8
    for _ in range(_HALVINGS):
        middle = (low * high) ** 0.5
        fits = carry(replace(network, limit=links.capacity * middle), links.usable) is not None
        low, high = (low, middle) if fits else (middle, high)
    return high


if __name__ == "__main__":
    main()
