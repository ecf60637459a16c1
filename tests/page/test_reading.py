import json
from itertools import pairwise

from playwright.sync_api import expect

from solver.model.generator import paper_instance
from tests.outputs.samples import corridor, valley
from tests.support.processes import wait_until


def in_a_row():
    """The middle of the map is the middle of B – C."""
    return {
        "nodes": [{"id": name, "x": x, "y": 0} for x, name in enumerate("ABCD")],
        "costs": {"build_per_length": 1},
        "links": [{"from": a, "to": b, "build_cost": int(cost)} for a, b, cost in ("AB3", "BC1", "CD2")],
        "demands": [{"origin": a, "destination": b, "amount": int(n)} for a, b, n in ("AD1", "BD2", "CD4")],
    }


def test_the_link_table_sorts_and_searches(solved):
    visitor = solved(in_a_row(), "Links")
    expect(visitor.rows("Links")).to_have_text(["C – D", "B – C", "A – B"])

    visitor.button("Build cost").click()
    expect(visitor.rows("Links")).to_have_text(["A – B", "C – D", "B – C"])
    visitor.button("Build cost").click()
    expect(visitor.rows("Links")).to_have_text(["B – C", "C – D", "A – B"])
    visitor.field("Find a link").fill("B")
    expect(visitor.rows("Links")).to_have_text(["B – C", "A – B"])


def test_a_link_on_the_map_leads_to_its_row_its_demands_and_their_routes(solved):
    visitor = solved(in_a_row(), "Links")
    visitor.sees_painted("built")

    visitor.map.click()

    expect(visitor.rows("Links").nth(1)).to_have_attribute("aria-pressed", "true")
    one_link = visitor.sees_painted("highlight")
    visitor.act("Who uses it")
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


def test_parallel_links_lie_side_by_side_and_a_saving_is_given_in_the_studys_units(solved):
    ends = {"from": "A", "to": "B"}
    road, rail = (
        {"id": "road", "status": "existing", "unit_cost": 9},
        {"id": "rail", "build_cost": 2, "unit_cost": 4},
    )
    units = {
        "build_cost_unit": "£ × 1,000,000",
        "unit_cost_unit": "min",
        "routing_value": 0.5,
        "periods_per_year": 300,
    }
    visitor = solved(
        {
            "nodes": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 1, "y": 0}],
            "links": [ends | road, ends | rail],
            "demands": [{"origin": "A", "destination": "B", "amount": 100}],
            "costs": {"build_weight": 50},
            "metadata": units,
        }
    )
    expect(visitor.figure("Capital cost")).to_have_text("£2 million")
    expect(visitor.figure("Time saved")).to_have_text("500 min a period")
    expect(visitor.figure("Benefit a year")).to_have_text("£75,000")

    box = visitor.map.bounding_box()
    for down, name in ((-7, "road"), (3, "rail")):
        visitor.map.click(position={"x": box["width"] / 2, "y": box["height"] / 2 + down})
        expect(visitor.inspector.get_by_role("heading")).to_have_text(f"{name}: A – B")


def test_demands_come_a_page_at_a_time(solved):
    visitor = solved(paper_instance(5))
    visitor.open_tab("Demands")
    expect(visitor.rows("Demands")).to_have_count(15)

    visitor.button("Next").click()

    expect(visitor.rows("Demands")).to_have_text(["4 → 5", "5 → 1", "5 → 2", "5 → 3", "5 → 4"])


def test_the_answer_leads_and_each_candidate_is_appraised(solved):
    visitor = solved(valley())

    visitor.sees("Build 2 of 3 candidates")
    expect(visitor.page.get_by_role("group", name="To build").get_by_role("button")).to_have_text(
        ["bypass", "quay (required)"]
    )
    for label, text in {"Build cost": "38", "Saves": "51", "Length": "16.911", "Unserved": "2"}.items():
        expect(visitor.figure(label)).to_have_text(text)
    visitor.sees("of a budget of 40")
    visitor.sees("Total cost 89 = building 38 × 0.5 + routing 30 + unserved 40")
    expect(visitor.cells("Appraisal", "bypass Built")).to_have_text(["30", "70", "4.67"])
    expect(visitor.cells("Appraisal", "track Rejected")).to_have_text(["20", "30", "3.00"])
    visitor.sees_painted("required")

    expect(visitor.page.locator(".chart")).to_be_hidden()
    visitor.page.get_by_text("Proven optimal").first.click()
    expect(visitor.page.locator(".chart")).to_be_visible()
    visitor.page.get_by_text("Assumptions").click()
    expect(visitor.figure("Budget")).to_have_text("40")

    visitor.choose("Appraisal", "bypass")
    expect(visitor.inspector).to_contain_text("project bypass: 2 links, 30 in all")
    visitor.button("see which").click()
    expect(visitor.rows("Demands")).to_have_text(["Port → Farm"])
    visitor.choose("Demands", "Port → Farm")
    expect(visitor.inspector).to_contain_text("2 at 20 each, not served")

    for label, start in (("Report", b"<!doctype html>"), ("Workbook", b"PK")):
        with visitor.page.expect_download() as download:
            visitor.button(label).click()
        assert download.value.path().read_bytes().lower().startswith(start.lower())


def test_full_links_and_split_routes_are_shown_and_a_capacity_can_change(solved):
    pipes = corridor(demands=[{"origin": "A", "destination": "C", "amount": 10}])
    for link, capacity in zip(pipes["links"], (5, 8, 6), strict=True):
        link["capacity"] = capacity
    visitor = solved(pipes, "Links")

    expect(visitor.cells("Links", "A – C")).to_have_text(["New", "6", "100%", "60"])
    expect(visitor.cells("Links", "B – C")).to_have_text(["New", "4", "50%", "20"])
    for band in ("load-2", "load-3", "load-4"):
        visitor.sees_painted(band)
    visitor.button("What is built").click()
    visitor.sees_painted("built")
    visitor.open_tab("Demands")
    visitor.choose("Demands", "A → C")
    expect(visitor.inspector).to_contain_text("6 at 6 each, direct, on link ac · 4 at 10 each, via B")

    visitor.open_tab("Links")
    visitor.choose("Links", "A – C")
    visitor.act("Edit")
    visitor.field("Capacity").fill("10")
    visitor.button("Apply").click()
    visitor.act("Solve with 1 change")
    expect(visitor.total).to_have_text("120")


def test_users_text_is_shown_as_text(solved):
    name = "<img src=x onerror=alert(1)>"
    visitor = solved(json.loads(json.dumps(corridor(name=name)).replace('"B"', json.dumps(name))), "Links")

    visitor.choose("Links", f"{name} – C")
    visitor.act("Forbid")
    visitor.act("Who uses it")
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
    expect(visitor.rows("Appraisal").filter(has_text=f"{ids[0]} – {ids[1]}")).to_be_visible()
    expect(visitor.page.get_by_role("img", name="Scale")).to_have_count(0)
    assert visitor.map.bounding_box()["y"] < 700
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= 360
