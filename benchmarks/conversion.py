"""How the time to convert files grows with their size: python -m benchmarks.conversion [FILE… FLAG…]

Arguments, if any, are timed as one more `netdesign convert`.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyogrio
import shapely

from benchmarks.trace import print_header, print_row

ZONES = 1000
BLOCK_METRES = 100
Shapes = list[list[list[float]]]


def main() -> None:
    print_header("input", "seconds, with start-up", "processor seconds")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for demands in (1_000, 40_000, 400_000):
            _convert(f"CSV, {demands:,} demands", _tables(folder, demands), folder)
        for name, write in (("GeoJSON", _write_geojson), ("GeoPackage", _write_geopackage)):
            for lines in (500, 5_000, 50_000):
                arguments = _town(folder, lines, write)
                _convert(f"{name}, {lines:,} lines and {lines // 10:,} sites", arguments, folder)
        _convert("The last, with `--split crossings`", [*arguments, "--split", "crossings"], folder)
        if len(sys.argv) > 1:
            _convert(Path(sys.argv[1]).name, sys.argv[1:], folder)


def _tables(folder: Path, demands: int) -> list[str]:
    links, demand = folder / "links.csv", folder / "demand.csv"
    ring = (f"{zone},{(zone + 1) % ZONES},5,1\n" for zone in range(ZONES))
    links.write_text("from,to,build_cost,unit_cost\n" + "".join(ring))
    rows = (f"{row // ZONES},{row % ZONES},{row % 97 + 0.5}\n" for row in range(demands))
    demand.write_text("origin,destination,amount\n" + "".join(rows))
    return [str(links), str(demand)]


def _town(folder: Path, lines: int, write: Callable[[Path, Shapes, str], Path]) -> list[str]:
    """A grid of bent streets, of which one in five runs on through a junction; and loads among them."""
    draw, side = random.Random(0), int((lines / 1.66) ** 0.5) + 2

    def at(column: float, row: float) -> list[float]:
        return [round(8 + column * BLOCK_METRES / 71_500, 7), round(50 + row * BLOCK_METRES / 111_200, 7)]

    streets: Shapes = []
    for line in range(side):
        for is_across in (True, False):
            start = 0
            while start < side - 1 and len(streets) < lines:
                end = min(start + 1 + (draw.random() < 0.2), side - 1)
                steps = range(3 * start, 3 * end + 1)
                course = [(k / 3, line + (draw.uniform(-0.05, 0.05) if k % 3 else 0)) for k in steps]
                streets.append([at(*point) if is_across else at(*point[::-1]) for point in course])
                start = end
    sites = [[at(draw.uniform(1, side - 5), draw.uniform(1, side - 5))] for _ in range(lines // 10)]
    files = (
        write(folder / f"streets{lines}", streets, "lanes"),
        write(folder / f"sites{lines}", sites, "load"),
    )
    return [*map(str, files), "--plant", "1", "--snap", str(BLOCK_METRES), "--build-per-length", "1000"]


def _write_geojson(path: Path, shapes: Shapes, column: str) -> Path:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": shape}
            if len(shape) > 1
            else {"type": "TimedBounds", "coordinates": shape[0]},
            "properties": {column: 1 + number % 3},
        }
        for number, shape in enumerate(shapes)
    ]
    path.with_suffix(".geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path.with_suffix(".geojson")


def _write_geopackage(path: Path, shapes: Shapes, column: str) -> Path:
    kind = "LineString" if len(shapes[0]) > 1 else "TimedBounds"
    geometry = shapely.to_wkb([getattr(shapely, kind)(shape) for shape in shapes])
    values = [1 + np.arange(len(shapes)) % 3]
    pyogrio.raw.write(
        path.with_suffix(".gpkg"), geometry, values, [column], geometry_type=kind, crs="EPSG:4326"
    )
    return path.with_suffix(".gpkg")


def _convert(name: str, arguments: list[str], folder: Path) -> None:
    started, used = time.perf_counter(), _processor_seconds()
    command = [sys.executable, "-m", "app", "convert", *arguments, "--output", str(folder / "instance.json")]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    print_row(name, f"{time.perf_counter() - started:.1f}", f"{_processor_seconds() - used:.1f}")


def _processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    main()
