"""What-ifs, sweeps and comparisons."""

import re

from playwright.sync_api import expect

from solver.model.generator import paper_instance
from tests.outputs.samples import corridor, valley
from tests.support.instances import THREE_TOWNS, long_job


def scenario(service, parent_id, **changes):
    return service.ended(service.http.post(f"/v1/jobs/{parent_id}/scenarios", json=changes).json()["id"])[
        "id"
    ]


def test_a_link_is_forced_with_two_keys_from_its_row_and_is_paid_for(solved):
    visitor = solved(corridor())
    visitor.rows("Appraisal").filter(has_text="ac").press("Enter")

    for key in ("Tab", "Enter"):
        visitor.page.keyboard.press(key)
    visitor.act("Solve with 1 change")

    expect(visitor.figure("Total")).to_have_text("+22")
    expect(visitor.total).to_have_text("84")
    expect(visitor.page.get_by_role("group", name="Added")).to_contain_text("ac")
    expect(visitor.page.get_by_role("group", name="Dropped")).to_contain_text("bc")
    expect(visitor.page.get_by_text("Within the noise")).to_have_count(0)
    visitor.sees_painted("added")
    visitor.sees_painted("dropped")


def test_a_what_if_forbids_an_implicit_link_and_scales_demand_unless_that_strands_it(solved):
    visitor = solved(THREE_TOWNS, viewport={"width": 1366, "height": 768})
    visitor.expect_refusal(422)
    for name in ("A – B", "A – C"):
        visitor.choose("Appraisal", name)
        visitor.act("Forbid")
    visitor.act("Solve with 2 changes")
    expect(visitor.page.get_by_role("alert")).to_contain_text("No route leads from 'A' to 'C'")
    assert visitor.page.locator(".edits strong").first.bounding_box()["height"] < 30

    visitor.button("Undo forbid A – B").click()
    visitor.field("Demand (% of now)").fill("200")
    visitor.button("Solve again").click()

    expect(visitor.figure("Total")).to_have_text("+208")
    expect(visitor.title).to_have_text("three towns, without A – C, demand 200%")
    visitor.link("Its parent").click()
    expect(visitor.total).to_have_text("132")


def test_a_project_is_forbidden_whole_and_the_budget_and_prices_change(solved):
    visitor = solved(valley())
    visitor.choose("Appraisal", "bypass")
    visitor.act("Forbid")
    visitor.open_tab("What if")
    visitor.field("Budget").fill("30")
    visitor.field("Build weight").fill("1")

    visitor.button("Solve again").click()

    visitor.sees("Total cost 138 = building 28 + routing 110")
    visitor.sees("of a budget of 30")
    expect(visitor.page.get_by_role("group", name="Dropped")).to_contain_text("2 links dropped")


def test_a_job_that_finds_no_design_says_why(visit, service):
    links = [
        {"from": "A", "to": "B", "build_cost": cost, "unit_cost": 1, "capacity": cost} for cost in (1, 9)
    ]
    demands = [{"origin": "A", "destination": "B", "amount": 5}]

    visitor = visit(f"#/jobs/{service.submit({'links': links, 'demands': demands, 'budget': 8})}")

    expect(visitor.page.get_by_role("region", name="Answer")).to_contain_text(
        "No design exists within the budget"
    )
    visitor.sees("There is no design to appraise.")


def test_a_candidate_is_drawn_and_a_cost_changed_on_the_map(solved, service):
    nodes = [{"id": name, "x": 1000 * x, "y": 0} for x, name in enumerate("ABC")]
    links = [{"from": a, "to": b, "build_cost": 10, "unit_cost": 4, "length": 1} for a, b in ("AB", "BC")]
    visitor = solved(
        {"nodes": nodes, "links": links, "demands": [{"origin": "A", "destination": "C", "amount": 5}]}
    )
    box, margin = visitor.map.bounding_box(), 44
    parent_id = visitor.job_id()

    visitor.map.click(position={"x": box["width"] / 4, "y": box["height"] / 2})
    visitor.act("Edit")
    visitor.field("Build cost").fill("12")
    visitor.button("Apply").click()
    visitor.map.press("Escape")
    visitor.act("Draw a link")
    for x in (margin, box["width"] - margin):
        visitor.map.click(position={"x": x, "y": visitor.map.bounding_box()["height"] / 2})
    expect(visitor.field("Build cost")).to_have_value("20")
    visitor.field("Name").fill("express")
    visitor.field("Unit cost").fill("3")
    visitor.button("Apply").click()
    visitor.sees_painted("drawn")
    visitor.act("Solve with 2 changes")

    expect(visitor.total).to_have_text("35")
    sent = service.get(f"/v1/jobs/{visitor.job_id()}/instance")
    express = {"id": "express", "from": "A", "to": "C", "build_cost": 20, "unit_cost": 3, "length": 2}
    assert sent["links"] == [links[0] | {"build_cost": 12}, links[1], express]
    assert sent["options"]["initial_design"] == [link["id"] for link in service.result(parent_id)["links"]]


def test_a_difference_within_the_gaps_is_no_finding_and_both_can_run_longer(visit, service):
    rough = paper_instance(9) | {"options": {"max_iterations": 1}}
    parent_id = service.ended(service.submit(rough))["id"]
    visitor = visit(f"#/jobs/{scenario(service, parent_id, demand_scale=1.0001)}")
    visitor.sees("Within the noise.")

    visitor.button("Run both longer").click()

    expect(visitor.cells("Comparison", "Gap")).to_have_text([re.compile(r"^0(\.00\d)?%$")] * 2)
    expect(visitor.cells("Comparison", "Against A").last).to_have_text(re.compile(r"^\+[\d.]+$"))
    expect(visitor.page.get_by_text("Within the noise")).to_have_count(0)


def test_jobs_are_compared_with_their_sunk_costs_in_a_table_and_on_one_map(visit, service):
    parent_id = service.ended(service.submit(corridor(name="base")))["id"]
    scenario(service, parent_id, name="the old way", links={"ac": {"status": "existing"}})
    scenario(service, parent_id, name="busier", demand_scale=10)
    visitor = visit("#/jobs")
    expect(visitor.cells("Jobs", "the old way").nth(1)).to_have_text("8460 of it sunk")
    visitor.link("the old way").click()
    visitor.sees("Total cost 84 = building 0 + routing 24 + sunk cost 60")

    visitor.link("Compare").click()
    visitor.page.get_by_text("Choose among").click()
    visitor.field("busier").click()

    expect(visitor.cells("Comparison", "Total cost")).to_have_text(["62", "84", "300"])
    visitor.page.reload()
    expect(visitor.cells("Comparison", "Against A")).to_have_text(["", "+22", "+238"])
    expect(visitor.cells("Links that differ", "ac")).to_have_text(["–", "Exists", "Built"])
    for position in (1, 2, 3):
        visitor.sees_painted(f"rival-{position}")
    visitor.open_tab("Assumptions that differ")
    expect(visitor.figure("Demand")).to_contain_text("C40 in all")


def test_a_sweep_draws_its_frontier_as_points_arrive_and_shows_what_each_builds(solved, service, running_job):
    visitor = solved(valley(name="valley", metadata={"build_cost_unit": "£ × 1,000"}), "Sweep")
    for label, value in {"Points": "4", "Lowest": "10", "Highest": "70"}.items():
        visitor.field(label).fill(value)
    in_the_way = [running_job(long_job()) for _ in range(2)]

    visitor.button("Run the sweep").click()

    points = visitor.page.get_by_role("group", name="Frontier").get_by_role("button")
    expect(points.last).to_have_accessible_name("Budget £70 thousand: queued")
    for job_id in in_the_way:
        service.cancel(job_id)
    for point, (budget, total) in enumerate({10: 144, 30: 124, 50: 89, 70: 69}.items()):
        expect(points.nth(point)).to_have_accessible_name(f"Budget £{budget} thousand: total cost {total}")
    points.nth(1).click()
    expect(visitor.inspector).to_contain_text("Build cost £28 thousand")
    visitor.sees("Budget (£ thousand)")
    expect(visitor.map).to_have_accessible_name(re.compile("4 links in the design"))
    visitor.button("All points").click()
    visitor.sees_painted("always")
    visitor.open_tab("What is built where")
    for name, where in {
        "quay": "every budget",
        "bypass": "£50 thousand–£70 thousand",
        "track": "£30 thousand; £70 thousand",
    }.items():
        expect(visitor.cells("What is built where", name)).to_have_text([where])
    with visitor.page.expect_download() as download:
        visitor.button("CSV").click()
    assert len(download.value.path().read_bytes().splitlines()) == 5
    visitor.link("Jobs").click()
    visitor.sees("sweep · 4 points")
