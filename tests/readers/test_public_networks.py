"""Published networks, which are not part of the project; these tests skip without them."""

import pytest

from solver import Options, solve
from solver.formats import ReadSettings, files_at, read_files
from solver.model.limits import measure
from tests.readers.reading import REPOSITORY

DATA = REPOSITORY.parent / "shared" / "data"
pytestmark = pytest.mark.skipif(
    not DATA.is_dir(), reason="the published networks are not beside the checkout"
)


def instance_of(paths, **settings):
    return read_files(files_at(DATA / path for path in paths.split()), ReadSettings(**settings)).instance


@pytest.mark.parametrize(
    ("paths", "rate", "optimum"),
    [
        ("tntp/SiouxFalls", 20000, 5515200),
        ("tntp/Eastern-Massachusetts", 23, 37411.878),
        ("tntp/Berlin-Friedrichshain", 11, 844782.414),
        ("transit/Mandl1", 1400, 262740),
        ("canad/c33.dat", None, 421970),
        ("steinlib/b01.stp", None, 82),
        ("steinlib/instance001.gr", None, 503),
    ],
)
def test_a_published_network_solves_to_its_known_optimum(paths, rate, optimum):
    result = solve(instance_of(paths, build_per_length=rate), Options(time_limit=120))
    assert result.lower_bound <= optimum + 1e-3
    assert result.upper_bound == pytest.approx(optimum, rel=1e-4)


@pytest.mark.parametrize(
    ("paths", "size"),
    [
        ("tntp/Anaheim", (416, 634, 1406)),
        ("tntp/Winnipeg", (1040, 1595, 4344)),
        ("tntp/Chicago-Sketch", (933, 1475, 93135)),
        ("tntp/Braess-Example", (4, 5, 1)),
        ("tntp/SiouxFalls/CSV-data", (24, 38, 528)),
        ("transit/Mumford3", (127, 425, 16002)),
        ("transit/Rivera1", (84, 143, 378)),
        ("canad/LS1.dow", (40, 1165, 400)),
        ("gmns/Lima", (2232, 3224, 12735)),
        ("gmns/Lima_DTALite", (2232, 3224, 12735)),
        (
            "geojson/anaheim.geojson geojson/anaheim_nodes.geojson tntp/Anaheim/Anaheim_trips.tntp",
            (416, 634, 1406),
        ),
    ],
)
def test_a_published_network_converts_whole(paths, size):
    found = measure(instance_of(paths, build_per_length=1, cost_column="a0" if "CSV" in paths else None))
    assert (found.nodes, found.links, found.demands) == size
