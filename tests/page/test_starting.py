import json
import re
from pathlib import Path
from typing import get_args

from playwright.sync_api import expect

from solver.formats import ReadSettings
from solver.formats.settings import Role
from tests.readers.drawing import site, street, town
from tests.readers.test_maps import OFF_THE_STREET
from tests.support.instances import THREE_TOWNS

EXAMPLE = Path(__file__).parents[2] / "examples/region.json"
NODES = "id,x,y\nMill,0,0\nPort,4,0\nTown,4,3\n"
LINKS = "from,to,capacity\nMill,Port,9\nPort,Town,9\nMill,Town,9\n"
DEMAND = "origin,destination,amount\nMill,Town,5\n"


def test_one_click_runs_the_example_and_its_chart_grows_to_the_result(visit, service):
    visitor = visit()

    visitor.button("Run the example").click()

    early = visitor.sees_the_chart_pass(0)
    visitor.sees_the_chart_pass(early)
    service.cancel(visitor.job_id())  # The proof would take both cores for a quarter of a minute.
    visitor.sees_the_result()
    assert visitor.chart_reports() > early
    result = service.result(visitor.job_id())
    assert service.get(f"/v1/jobs/{visitor.job_id()}/instance") == json.loads(EXAMPLE.read_text())
    expect(visitor.total).to_have_text(f"{result['upper_bound']:,.0f}")
    expect(visitor.figure("Build cost")).to_have_text(f"{result['build_cost']:,.0f}")
    visitor.sees_painted("built")
    visitor.sees_painted("existing")


def test_a_random_instance_is_solved_with_the_chosen_options(visit, service):
    visitor = visit()
    visitor.field("Places").fill("8")
    visitor.button("Generate").click()
    expect(visitor.figure("Links")).to_have_text("28")

    visitor.field("Method").select_option("As published")
    visitor.field("Time limit (s)").fill("7")
    visitor.field("Stop at gap (%)").fill("50")
    visitor.button("Solve").click()

    options = service.get(f"/v1/jobs/{visitor.job_id()}/instance")["options"]
    assert options == {"method": "paper", "time_limit": 7, "gap": 0.5}


def test_csv_files_ask_for_the_build_rate_and_then_solve(visit):
    visitor = visit()
    visitor.expect_refusal(422)
    visitor.choose_files({"nodes.csv": NODES, "links.csv": LINKS, "demand.csv": DEMAND})
    rate = visitor.field("Build cost per unit of length")
    expect(rate).to_have_accessible_description(re.compile("no build costs"))
    expect(visitor.figure("Nodes")).to_have_text("3")
    expect(visitor.page.get_by_role("status")).to_contain_text("set Link capacities to “Keep to them”")
    expect(visitor.map).to_have_accessible_name(re.compile("3 nodes and the candidate links"))
    expect(visitor.button("Solve")).to_be_hidden()

    rate.fill("10")

    visitor.page.get_by_text("What was read and assumed").click()
    visitor.sees("the build cost is 10 × length")
    visitor.button("Solve").click()
    expect(visitor.total).to_have_text("75")


def test_a_column_that_is_not_recognised_can_be_chosen(visit):
    visitor = visit()
    visitor.expect_refusal(422)
    links = "from,to,build_cost,wear,noise\nA,B,10,2,3\n"
    visitor.choose_files({"links.csv": links, "demand.csv": "origin,destination,amount\nA,B,5\n"})

    visitor.field("Unit cost column").select_option("noise")
    visitor.button("Solve").click()

    expect(visitor.total).to_have_text("25")


def test_a_refused_file_names_the_row_and_can_be_replaced(visit):
    visitor = visit()
    visitor.expect_refusal(422)
    links = "from,to,build_cost,unit_cost\nMill,Port,1,1\nPort,Town,{},1\n"

    visitor.choose_files({"links.csv": links.format("lots"), "demand.csv": DEMAND})

    expect(visitor.page.get_by_role("alert")).to_contain_text("links.csv, row 3, column 'build_cost'")
    expect(visitor.button("Solve")).to_be_hidden()
    visitor.choose_files({"links.csv": links.format(2)}, "Add files")
    expect(visitor.button("Solve")).to_be_visible()
    expect(visitor.page.get_by_role("alert")).to_have_count(0)


def test_a_dropped_file_is_read_and_a_refused_option_is_explained_at_its_field(visit):
    visitor = visit()
    visitor.expect_refusal(422)
    transfer = visitor.page.evaluate_handle(
        "text => { const t = new DataTransfer(); t.items.add(new File([text], 'towns.json')); return t }",
        json.dumps(THREE_TOWNS),
    )
    visitor.page.dispatch_event(".way.files", "drop", {"dataTransfer": transfer})

    visitor.field("Time limit (s)").fill("1000000000")
    visitor.button("Solve").click()

    expect(visitor.field("Time limit (s)")).to_have_accessible_description(re.compile("past the limit"))


def test_the_example_is_one_file_in_two_places(service):
    assert service.http.get("/static/region.json").content == EXAMPLE.read_bytes()


def test_sites_are_snapped_and_every_setting_has_a_field(visit):
    visitor = visit()
    visitor.expect_refusal(422)
    visitor.choose_files(OFF_THE_STREET)
    visitor.field("Build cost per unit of length").fill("10")
    visitor.sees("To join them, set Join sites within (m) to 12")
    visitor.field("Join sites within (m)").fill("12")

    expect(visitor.figure("Links")).to_have_text("3")
    names = visitor.page.locator("form [name]").evaluate_all("controls => controls.map((c) => c.name)")
    # `cost_column` is another name for the column of unit costs.
    assert set(ReadSettings.model_fields) - set(names) == {"cost_column"}
    nones = visitor.page.locator("select[name=column] option", has_text="None")
    assert sorted(nones.evaluate_all("all => all.map((o) => o.value)")) == sorted(
        f"{role}=" for role in get_args(Role)
    )


def test_a_refusal_shows_its_control_and_a_warning_leads_to_its_own(visit):
    visitor = visit()
    visitor.expect_refusal(422)
    links = "from,to,build_cost,unit_cost,status\nMill,Town,7,1,perhaps\n"
    visitor.choose_files({"links.csv": links, "demand.csv": DEMAND, "odds.csv": "this,that\nup,down\n"})
    status = visitor.field("Status column")
    expect(status).to_have_accessible_description(re.compile("row 2.*Status column set to “None”"))

    status.select_option("None")

    visitor.sees("To use it, set Table of nodes to “odds” or Table of links to “odds”")
    visitor.button("Table of links").click()
    expect(visitor.field("Table of links")).to_be_focused()
    expect(visitor.field("Table of links").locator("option")).to_contain_text(["links (automatic)", "odds"])


def test_the_template_solves_and_the_files_and_settings_outlast_a_look_at_the_job(visit, tmp_path):
    visitor = visit()
    with visitor.page.expect_download() as download:
        visitor.button("Download a template workbook").click()
    download.value.save_as(template := tmp_path / download.value.suggested_filename)
    visitor.page.locator("input[type=file]").set_input_files(template)
    visitor.page.get_by_text("Budget and units").click()
    visitor.field("Budget").fill("20000")
    visitor.field("Name").fill("First try")
    visitor.button("Solve").click()
    visitor.sees("of a budget of 20,000")
    expect(visitor.title).to_have_text("First try")

    visitor.link("Jobs").click()
    visitor.link("New").click()

    expect(visitor.button(f"Remove {template.name}")).to_be_visible()
    expect(visitor.field("Budget")).to_have_value("20000")
    visitor.sees_painted("existing")
    visitor.button("Start over").click()
    expect(visitor.link("First try")).to_be_visible()


def test_an_end_that_nearly_meets_a_line_is_shown_on_the_map_until_it_is_joined(visit):
    visitor = visit()
    visitor.expect_refusal(422)
    halves = (street((a, 0), (b, 0), build_cost=1) for a, b in ((0, 500), (501.5, 900)))
    visitor.choose_files(town(site("A", 0, 0), site("B", 900, 0), *halves))

    visitor.sees("1.5 m short")
    visitor.sees("1 loose end, near another line")
    visitor.sees_painted("highlight")
    expect(visitor.button("Solve")).to_be_hidden()
    visitor.field("Join line ends within (m)").fill("2")

    expect(visitor.button("Solve")).to_be_visible()
    expect(visitor.figure("Nodes")).to_have_text("3")
    assert not visitor.painted("highlight")
