"""The scale bar, and background tiles."""

import io
import math
import threading
from contextlib import contextmanager
from functools import partial
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect
from pydantic import ValidationError
from pyproj import Transformer

from app.settings import Settings
from tests.support.processes import Netdesign, wait_until

GRID = {"Leeds": (430_000, 433_500), "Penzance": (147_500, 30_500), "Wick": (336_500, 950_500)}
TO_DEGREES = Transformer.from_crs("EPSG:27700", "EPSG:4326", always_xy=True)


class DotOnLeeds(BaseHTTPRequestHandler):
    def do_GET(self):
        z, x, y = map(int, self.path.strip("/").split("/"))
        lon, lat = TO_DEGREES.transform(*GRID["Leeds"])
        across = 256 * ((lon + 180) / 360 * 2**z - x)
        down = 256 * ((1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2 * 2**z - y)
        dot = f'<circle cx="{across}" cy="{down}" r="5" fill="red"/>'
        self.send_response(200)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        self.wfile.write(
            f'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256">{dot}</svg>'.encode()
        )

    def log_message(self, *_):
        pass


@contextmanager
def tile_server():
    with ThreadingHTTPServer(("127.0.0.1", 0), DotOnLeeds) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def middle_of_red(visitor):
    """From a screenshot, since a script may not read another site's pixels."""
    pixels = imread(io.BytesIO(visitor.map.screenshot()))
    down, across = np.nonzero(pixels[..., 0] - pixels[..., 1] > 0.1)
    return {"x": across.mean(), "y": down.mean()} if len(down) else None


def britain(in_degrees):
    axes, move = (("lon", "lat"), TO_DEGREES.transform) if in_degrees else ("xy", lambda *point: point)
    nodes = [{"id": name} | dict(zip(axes, move(*point), strict=True)) for name, point in GRID.items()]
    system = {} if in_degrees else {"crs": "EPSG:27700"}
    return {"nodes": nodes, "costs": {"build_per_length": 1}, "uniform_demand": 1} | system


def test_the_scale_bar_is_true_and_no_tiles_are_fetched_unless_they_are_set(solved, service):
    places = [{"id": "West", "lon": 0, "lat": 60}, {"id": "East", "lon": 0.2, "lat": 60}]
    visitor = solved({"nodes": places, "costs": {"build_per_length": 1}, "uniform_demand": 1})
    bar, km_apart = visitor.page.get_by_role("img", name="Scale"), 11.13

    expect(bar).to_have_text("1 km")

    pixels_apart = visitor.map.bounding_box()["width"] - 2 * 44
    assert bar.bounding_box()["width"] / pixels_apart == pytest.approx(1 / km_apart, rel=0.01)
    assert "img-src 'self' data: blob:;" in service.http.get("/").headers["Content-Security-Policy"]


def test_tiles_line_up_with_a_network_in_degrees_or_on_a_national_grid(visit, service, tmp_path):
    store = service.part("api").environ()["NETDESIGN_REDIS_URL"]
    with tile_server() as tiles:
        settings = {"tile_url": tiles + "/{z}/{x}/{y}", "tile_attribution": "© <b>Dots</b>"}
        api = Netdesign(["api", "--port", 0], tmp_path / "api.log", redis_url=store, **settings)
        try:
            for in_degrees in (True, False):
                job_id = service.ended(service.submit(britain(in_degrees)))["id"]
                visitor = visit(f"#/jobs/{job_id}", api.printed_url())
                visitor.origins.add(tiles)
                visitor.sees("© <b>Dots</b>")
                expect(visitor.rows("Appraisal")).to_have_count(3)
                visitor.page.locator("canvas[aria-hidden]:not(.tiles)").evaluate_all(
                    "layers => layers.forEach((layer) => (layer.hidden = true))"
                )
                dot = wait_until(partial(middle_of_red, visitor), "the tile with the dot")

                visitor.map.click(position=dot)

                expect(visitor.inspector.get_by_role("heading")).to_have_text("Leeds")
                visitor.page.close()
        finally:
            api.kill()


@pytest.mark.parametrize(
    "url",
    [
        "tiles.example/{z}/{x}/{y}",
        "https://{s}.tiles.example/{z}/{x}/{y}",
        "https://a; b/{z}/{x}/{y}",
        "https://a/{z}",
    ],
)
def test_a_tile_url_that_could_not_work_is_refused(url):
    with pytest.raises(ValidationError, match="give one host"):
        Settings(tile_url=url)


def test_a_grid_that_is_not_known_has_no_positions(service):
    assert service.get("/v1/map/positions", crs="EPSG:1", x=1, y=1) == {"positions": None}
    assert service.status_of("/v1/map/positions?crs=27700&x=1&x=2&y=1") == 422
