import math
from itertools import combinations
from xml.etree import ElementTree

import pytest

from solver.analysis.words import figure, percent
from solver.formats.writers import FORMATS, export
from tests.outputs.samples import corridor, grid, one_link, priced


def svg(instance, result):
    return ElementTree.fromstring(export(instance, result, "svg").content)


def dots(root):
    circles = root.findall(".//{*}circle")
    return {c.findtext("{*}title"): (float(c.get("cx")), float(c.get("cy"))) for c in circles}


def test_width_shows_flow_and_colour_tells_existing_from_built():
    document = corridor()
    document["demands"].append({"origin": "B", "destination": "C", "amount": 4})

    built, existing = svg(*priced(document, ["bc"])).findall(".//{*}polyline")

    assert built.findtext("{*}title") == "Link bc: B – C, built, flow 8"
    assert float(built.get("stroke-width")) - 1 == 2 * (float(existing.get("stroke-width")) - 1) > 0
    assert built.get("stroke") != existing.get("stroke")


def test_the_map_keeps_proportions_with_north_up():
    at = dots(svg(*priced(corridor(), ["bc"])))

    assert at["B"][1] < at["A"][1]
    assert math.dist(at["A"], at["B"]) / math.dist(at["A"], at["C"]) == pytest.approx(5 / 6, rel=1e-3)


def test_a_map_over_the_antimeridian_stays_in_one_piece():
    at = dots(svg(*one_link({"lon": 179.5, "lat": 60}, {"lon": -179.5, "lat": 60.5})))

    east, north = at["Q"][0] - at["P"][0], at["P"][1] - at["Q"][1]
    assert east == pytest.approx(north, rel=0.02)


def test_users_text_stays_text():
    name = '<script>alert("x")</script>\x01]]>'
    root = svg(*one_link({"id": name}, {}, metadata={name: name}))

    assert not root.findall(".//{*}script")
    assert name.replace("\x01", "\ufffd") in dots(root)


def test_a_network_without_coordinates_is_laid_out_by_its_links():
    instance, result = grid(6)
    root = svg(instance, result)
    at = dots(root)

    lengths = [math.dist(at[link.from_], at[link.to]) for link in result.links]
    assert max(lengths) < 1.5 * min(math.dist(a, b) for a, b in combinations(at.values(), 2))
    assert "No coordinates for 36 of 36 nodes" in "".join(root.itertext())


def test_a_node_without_coordinates_goes_between_its_neighbours():
    document = corridor()
    document["nodes"][1] = {"id": "B"}
    for link in document["links"]:
        link["length"] = 1

    at = dots(svg(*priced(document, ["bc"])))

    assert at["A"][0] < at["B"][0] < at["C"][0]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "nodes",
    [
        [{"id": 1}],
        [{"id": 1}, {"id": 2}, {"id": 3}],
        [{"id": 1, "x": 5, "y": 5}, {"id": 2, "x": 5, "y": 5}, {"id": 3}],
        [{"id": 1, "lon": 0, "lat": 90}, {"id": 2, "lon": 90, "lat": 90}],
    ],
)
def test_an_empty_design_can_be_exported(nodes, format):
    content = export(*priced({"nodes": nodes, "links": [], "demands": []}, []), format).content.lower()

    assert content
    assert b"nan" not in content


def test_figures_are_readable_and_a_gap_is_never_rounded_down():
    assert [figure(x) for x in (0, 132.0, 37411.878, 5515200.4)] == ["0", "132", "37,411.9", "5,515,200"]
    assert [percent(x) for x in (0, 1e-7, 0.01, 0.01231, None)] == [
        "0.000%",
        "0.001%",
        "1.00%",
        "1.24%",
        "unknown",
    ]
