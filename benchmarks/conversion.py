"""How the time to convert files grows with their size: python -m benchmarks.conversion [FILE… FLAG…]

Arguments, if any, are timed as one more `netdesign convert`.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.trace import print_header, print_row

ZONES = 1000


def main() -> None:
    print_header("input", "seconds, with start-up")
    with tempfile.TemporaryDirectory() as scratch:
        links, demand, output = (Path(scratch, name) for name in ("links.csv", "demand.csv", "instance.json"))
        ring = (f"{zone},{(zone + 1) % ZONES},5,1\n" for zone in range(ZONES))
        links.write_text("from,to,build_cost,unit_cost\n" + "".join(ring))
        for demands in (1_000, 100_000, 200_000, 400_000):
            rows = (f"{row // ZONES},{row % ZONES},{row % 97 + 0.5}\n" for row in range(demands))
            demand.write_text("origin,destination,amount\n" + "".join(rows))
            print_row(f"CSV, {demands:,} demands", _time_convert([str(links), str(demand)], output))
        if len(sys.argv) > 1:
            print_row(Path(sys.argv[1]).name, _time_convert(sys.argv[1:], output))


def _time_convert(arguments: list[str], output: Path) -> str:
    started = time.perf_counter()
    command = [sys.executable, "-m", "app", "convert", *arguments, "--output", str(output)]
    subprocess.run(command, check=True, capture_output=True)
    return f"{time.perf_counter() - started:.1f}"


if __name__ == "__main__":
    main()
