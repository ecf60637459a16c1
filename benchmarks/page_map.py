"""How smooth the page's map is on a city: python -m benchmarks.page_map [INSTANCE.json]

Without an instance it makes up streets with 13,000 nodes and 38,000 links. It needs Chromium.
"""

import json
import random
import shutil
import statistics
import sys
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

from benchmarks.load_service import HOST, LoadClient, serve
from benchmarks.trace import print_header, print_row

SIDE = 114
STEPS = 60
PATIENCE_MS = 600_000
_TIME_FRAMES = """() => {
  window.frameTimes = [];
  const tick = () => frameTimes.push(performance.now()) && requestAnimationFrame(tick);
  tick();
}"""


def main() -> None:
    instance = json.loads(Path(sys.argv[1]).read_bytes()) if len(sys.argv) > 1 else _streets()
    with serve() as service:
        job = LoadClient(service.port).call(
            "POST", "/v1/jobs?wait=60", instance | {"options": {"time_limit": 15}}
        )
        print(job["status"], job["size"])
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(PATIENCE_MS)
            started = time.perf_counter()
            page.goto(f"http://{HOST}:{service.port}/#/jobs/{job['id']}")
            page.wait_for_selector(".map.designed")
            _until_painted(page)
            print(f"The design is on the map after {time.perf_counter() - started:.1f} s.")
            page.wait_for_selector(".total")
            _gestures(page)


def _gestures(page: Page) -> None:
    box, mouse = page.get_by_role("application").bounding_box(), page.mouse
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def point() -> None:
        mouse.move(x + 150, y + 90, steps=STEPS)

    def drag() -> None:
        mouse.down()
        point()
        mouse.up()

    def zoom() -> None:
        for _ in range(STEPS):
            mouse.wheel(0, -12)

    page.evaluate(_TIME_FRAMES)
    print_header("gesture", "median frame, ms", "95th percentile", "longest", "sharp again after, ms")
    gestures: dict[str, Callable[[], None]] = {"TimedBounds": point, "Drag": drag, "Zoom in": zoom}
    for name, gesture in gestures.items():
        mouse.move(x, y)
        page.evaluate("frameTimes.length = 0")
        gesture()
        ended = time.perf_counter()
        _until_painted(page)
        waited, times = time.perf_counter() - ended, page.evaluate("frameTimes")
        frames = sorted(later - earlier for earlier, later in pairwise(times))
        figures = statistics.median(frames), frames[int(0.95 * len(frames))], frames[-1], 1000 * waited
        print_row(name, *(f"{figure:.0f}" for figure in figures))


def _until_painted(page: Page) -> None:
    page.evaluate(
        """async () => {
          do await new Promise(requestAnimationFrame); while (document.querySelector("canvas[aria-busy]"));
        }"""
    )


def _streets() -> dict[str, Any]:
    """A grid with diagonals, all there already but for one link in a hundred."""
    draw = random.Random(0)
    cells = [(row, column) for row in range(SIDE) for column in range(SIDE)]
    nodes = [
        {"id": k, "lon": 13 + (column + draw.random()) / 300, "lat": 52 + (row + draw.random()) / 500}
        for k, (row, column) in enumerate(cells)
    ]
    links = [
        {
            "from": k,
            "to": k + down * SIDE + right,
            "status": "existing" if draw.random() > 0.01 else "candidate",
        }
        for k, (row, column) in enumerate(cells)
        for down, right in ((0, 1), (1, 0), (1, 1))
        if max(row + down, column + right) < SIDE
    ]
    zones = draw.sample(range(len(nodes)), 20)
    demands = [{"origin": a, "destination": b, "amount": 10} for a in zones for b in zones if a != b]
    return {"nodes": nodes, "links": links, "demands": demands, "costs": {"build_per_length": 1}}


if __name__ == "__main__":
    main()
