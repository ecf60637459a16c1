"""Figures with their units, and the next questions."""

import re

from playwright.sync_api import expect

from tests.outputs.reading import Report
from tests.outputs.samples import railway


def downloaded(visitor, label):
    with visitor.page.expect_download() as download:
        visitor.button(label).click()
    return download.value.path().read_bytes()


def test_the_answer_is_in_money_and_the_next_questions_have_their_tabs(solved):
    visitor = solved(railway())

    expect(visitor.figure("Time saved")).to_have_text("20,000 min a day")
    expect(visitor.figure("Net present value")).to_have_text("£12.1 million")
    visitor.sees(re.compile(r"It reaches (all|at least 99\.9%) of the best possible saving"))
    expect(visitor.cells("Appraisal", "chord")).to_have_text(["10", "20,000£1.2M a year", "2.21NPV £12.1M"])

    visitor.open_tab("Who gains")
    expect(visitor.cells("Who gains", "Ash")).to_have_text(["1,000", "20,000£1.2M a year", "20"])
    visitor.sees_painted("gains")

    visitor.open_tab("How sure")
    visitor.button("Run the usual tests").click()
    visitor.sees("Of the 1 in this design, 1 is chosen in every test.")
    expect(visitor.cells("Chosen in the tests", "tunnel")).to_have_text(["3 of 6"])
    expect(visitor.cells("Tests", "Demand +20%").first).to_contain_text("£67.5K a year")
    assert "How sure is it?" in Report(downloaded(visitor, "Report")).texts

    visitor.open_tab("Failures")
    expect(visitor.cells("Would cut demand off", "branch")).to_have_text(["500", "No route"])
    visitor.choose("Would cost most", "east")
    visitor.act("If it fails")
    expect(visitor.figure("Total")).to_have_text("+20,000 min a day")
    expect(visitor.page.get_by_role("list", name="Changes to the study")).to_contain_text("Forbidden: east")
    visitor.open_tab("Who gains")
    visitor.sees("Against its parent, of 2 zones: 0 gain, 1 lose")
    visitor.sees_painted("loses")


def test_a_caution_stands_in_the_answer_and_a_rate_is_typed_as_a_percentage(solved, service):
    document = railway()
    document["links"][3]["soft_capacity"] = 500
    visitor = solved(document, "What if")
    caution = visitor.page.get_by_role("region", name="Answer").get_by_role("note")
    expect(caution).to_contain_text("chord (200%)")
    expect(visitor.field("Discount rate (% a year)")).to_have_value("3.5")

    visitor.field("Discount rate (% a year)").fill("20")
    visitor.button("Solve again").click()

    expect(visitor.title).to_have_text("railway, discount rate 20%")
    visitor.sees("Build nothing")
    assert service.get(f"/v1/jobs/{visitor.job_id()}/terms")["units"]["discount_rate"] == 0.2


def test_jobs_of_different_studies_are_compared_and_downloaded(visit, service):
    moved = railway(name="another study")
    moved["nodes"].append({"id": "Elm", "x": 9, "y": 9})
    moved["links"].append({"id": "spur", "from": "Ash", "to": "Elm", "build_cost": 1, "status": "required"})
    other, first = (service.ended(service.submit(document))["id"] for document in (moved, railway()))
    visitor = visit(f"#/compare/{first}/{first}")

    visitor.page.get_by_label("another study", exact=True).first.click()

    expect(visitor.cells("Comparison", "Net present value")).to_have_text(["£12.1M", "£11.1M"])
    visitor.choose("Links that differ", "spur")
    assert visitor.page.url.endswith(f"{first},{other}")
    assert b"spur,false,built,true,built" in downloaded(visitor, "CSV")
    assert "Against other designs" in Report(downloaded(visitor, "Report")).texts


def test_the_form_shows_what_the_titles_told_and_asks_what_carrying_costs(visit, service):
    visitor = visit()
    visitor.expect_refusal(422)
    links = "from,to,Length (km),Time (min)\nA,B,3,5\n"
    visitor.choose_files({"links.csv": links, "od.csv": "origin,destination,Trips per day\nA,B,10\n"})

    expect(visitor.field("Cost of carrying, per unit of length")).to_be_visible()
    visitor.field("Build cost per unit of length").fill("2")
    visitor.page.get_by_text("Budget and units").click()
    expect(visitor.field("Demand is for").locator("option:checked")).to_have_text("A day (from the files)")
    expect(visitor.field("Build costs are in").locator("option").first).to_have_text("Automatic")
    visitor.field("Currency").fill("£")
    visitor.field("Lifetime (years)").fill("30")
    visitor.field("Discount rate (% a year)").fill("3.5")
    visitor.field("Value of time (£ per min)").fill("0.2")
    visitor.button("Solve").click()

    expect(visitor.figure("Capital cost")).to_have_text("£6")
    sent = service.get(f"/v1/jobs/{visitor.job_id()}/instance")
    assert (sent["units"]["discount_rate"], sent["units"]["routing_value"]) == (0.035, 0.2)
    assert sent["provenance"]["files"] == ["links.csv", "od.csv"]
