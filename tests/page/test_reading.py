import json
import re
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from solver.model.generator import paper_instance
from tests.outputs.samples import corridor, valley
from tests.support.instances import THREE_TOWNS
from tests.support.processes import wait_until


@pytest.fixture
def solved(visit, service):
    """Solve an instance and open its page."""

    def open_result(instance, **window):
        job_id = service.submit(instance)
        service.ended(job_id)
        visitor = visit(f"#/jobs/{job_id}", **window)
        visitor.sees_the_result()
        expect(visitor.map).to_have_accessible_name(re.compile("in the design"))
        return visitor

    return open_result


def in_a_row():
    """The middle of the map is the middle of B – C."""
    return {
        "nodes": [{"id": name, "x": x, "y": 0} for x, name in enumerate("ABCD")],
        "costs": {"build_per_length": 1},
        "links": [{"from": a, "to": b, "build_cost": int(cost)} for a, b, cost in ("AB3", "BC1", "CD2")],
        "demands": [{"origin": a, "destination": b, "amount": int(n)} for a, b, n in ("AD1", "BD2", "CD4")],
    }


def test_the_link_table_sorts_and_searches(solved):
    visitor = solved(in_a_row())
    expect(visitor.rows("Links")).to_have_text(["C – D", "B – C", "A – B"])

    visitor.button("Build cost").click()
    expect(visitor.rows("Links")).to_have_text(["A – B", "C – D", "B – C"])
    visitor.button("Build cost").click()
    expect(visitor.rows("Links")).to_have_text(["B – C", "C – D", "A – B"])
    visitor.field("Find a link").fill("B")
    expect(visitor.rows("Links")).to_have_text(["B – C", "A – B"])


def test_a_link_on_the_map_leads_to_its_row_its_demands_and_their_routes(solved):
    visitor = solved(in_a_row())
    visitor.sees_painted("built")

    visitor.map.click()

    expect(visitor.button("B – C")).to_have_attribute("aria-pressed", "true")
    one_link = visitor.sees_painted("highlight")
    visitor.button("Who uses it").click()
    expect(visitor.rows("Demands")).to_have_text(["A → D", "B → D"])
    visitor.button("A → D").click()
    expect(visitor.inspector).to_contain_text("via B, C")
    wait_until(lambda: visitor.painted("highlight") > 2 * one_link, "the route's three links to be lit")
    visitor.button("Show all").click()
    visitor.field("From").fill("C")
    expect(visitor.rows("Demands")).to_have_text(["C → D"])


def test_the_map_pans_zooms_and_fits(solved):
    visitor = solved(in_a_row())
    visitor.sees_painted("built")
    box = visitor.map.bounding_box()
    x, y, mouse = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, visitor.page.mouse

    def link_at(right):
        mouse.click(x + right, y)
        return visitor.inspector.get_by_role("heading").inner_text()

    third = box["width"] / 3
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + third, y, steps=3)
    mouse.up()
    assert link_at(0) == "A – B"
    visitor.button("Fit the whole network").click()
    assert link_at(third) == "C – D"
    for _ in range(4):
        visitor.map.press("+")
    assert link_at(third) == "B – C"


def test_two_nodes_pick_the_link_between_them_where_it_is_not_drawn(solved):
    ends = [{"id": "West", "x": -60, "y": 0}, {"id": "East", "x": 60, "y": 0}]
    between = [{"id": k, "x": k - 20, "y": 10 * (-1) ** k} for k in range(40)]
    demand = {"origin": 0, "destination": 1, "amount": 1}
    visitor = solved({"nodes": ends + between, "costs": {"build_per_length": 1}, "demands": [demand]})
    visitor.sees("Of 861 candidates, each node's shortest are drawn.")
    visitor.sees_painted("built")
    box, margin = visitor.map.bounding_box(), 44

    for x in (margin, box["width"] - margin):
        visitor.map.click(position={"x": x, "y": box["height"] / 2})

    expect(visitor.inspector).to_contain_text("West – East")
    expect(visitor.inspector).to_contain_text("build cost 120 · unit cost 120 · id 1")


def test_demands_come_a_page_at_a_time(solved):
    visitor = solved(paper_instance(5))
    visitor.open_tab("Demands")
    expect(visitor.rows("Demands")).to_have_count(15)

    visitor.button("Next").click()

    expect(visitor.rows("Demands")).to_have_text(["4 → 5", "5 → 1", "5 → 2", "5 → 3", "5 → 4"])


def test_forcing_a_link_by_keyboard_shows_what_changed(solved):
    visitor = solved(corridor())
    visitor.field("Which links").select_option("All candidates")

    for name in ("A – C", "Force", "Solve with 1 change"):
        visitor.button(name).press("Enter")

    expect(visitor.figure("Total")).to_have_text("+22")
    expect(visitor.figure("Build")).to_have_text("+40")
    expect(visitor.page.get_by_role("group", name="Added")).to_contain_text("A – C")
    expect(visitor.page.get_by_role("group", name="Dropped")).to_contain_text("B – C")
    visitor.sees_painted("added")
    visitor.sees_painted("dropped")


def test_a_what_if_forbids_an_implicit_link_and_scales_demand(solved):
    visitor = solved(THREE_TOWNS)
    visitor.button("A – C").click()
    visitor.button("Forbid").click()
    visitor.field("Demand (% of now)").fill("200")

    visitor.button("Solve again").click()

    expect(visitor.figure("Total")).to_have_text("+208")
    expect(visitor.page.get_by_role("heading", level=1)).to_have_text(
        "three towns, without A – C, demand 200%"
    )
    visitor.page.get_by_role("link", name="its parent").click()
    expect(visitor.figure("Best design")).to_have_text("132")


def test_a_what_if_that_strands_a_demand_says_so(solved):
    visitor = solved(in_a_row())
    visitor.expect_refusal(422)

    for name in ("A – B", "Forbid", "Solve with 1 change"):
        visitor.button(name).click()

    expect(visitor.page.get_by_role("alert")).to_contain_text("No route leads from 'A' to 'D'")


def test_required_links_projects_and_unserved_demand_are_shown_and_the_budget_can_change(solved):
    visitor = solved(valley())
    shown = {
        "Build cost": "38",
        "Budget": "40",
        "Unserved cost": "40",
        "Unserved amount": "2",
        "Baseline": "144",
    }
    for label, text in shown.items():
        expect(visitor.figure(label)).to_have_text(text)
    visitor.sees("build cost × 0.5")
    visitor.sees_painted("required")

    visitor.open_tab("Demands")
    visitor.button("Port → Farm").click()
    expect(visitor.inspector).to_contain_text("2 at 20 each · not served")
    visitor.open_tab("Links")
    visitor.button("Port – Dock").click()
    expect(visitor.inspector).to_contain_text("Required")
    visitor.button("Mill – Dock").click()
    expect(visitor.inspector).to_contain_text("project bypass: 2 links, 30 in all")

    visitor.button("Forbid").click()
    visitor.field("Budget").fill("30")
    visitor.button("Solve again").click()

    expect(visitor.figure("Total")).to_have_text("+35")
    expect(visitor.figure("Unserved")).to_have_text("−40")
    expect(visitor.figure("Budget")).to_have_text("30")
    expect(visitor.page.get_by_role("group", name="Dropped")).to_contain_text("2 links dropped")


def test_users_text_is_shown_as_text(solved):
    name = "<img src=x onerror=alert(1)>"
    visitor = solved(json.loads(json.dumps(corridor(name=name)).replace('"B"', json.dumps(name))))

    visitor.button(f"{name} – C").click()
    visitor.button("Forbid").click()
    visitor.button("Who uses it").click()
    visitor.button("A → C").click()

    expect(visitor.inspector).to_contain_text(f"via {name}")
    expect(visitor.page.get_by_role("heading", level=1)).to_have_text(name)
    expect(visitor.page.locator("main img")).to_have_count(0)
    visitor.page.get_by_role("link", name="Jobs").click()
    expect(visitor.page.get_by_role("link", name=name)).to_be_visible()


def test_a_network_with_no_coordinates_and_long_ids_fits_a_narrow_dark_window(solved):
    ids = [2**60 + k for k in range(4)]  # As JavaScript numbers, these would be one id.
    links = [{"from": a, "to": b, "build_cost": 1, "unit_cost": 1} for a, b in pairwise(ids)]

    visitor = solved(
        {"links": links, "uniform_demand": 1}, viewport={"width": 360, "height": 700}, color_scheme="dark"
    )

    visitor.sees("No coordinates for 4 nodes")
    visitor.sees_painted("built")
    expect(visitor.button(f"{ids[0]} – {ids[1]}")).to_be_visible()
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= 360
