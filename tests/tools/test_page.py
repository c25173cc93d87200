"""The HTML report, in Chromium. The probabilities are made up."""

import os
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

MARKUP = "</script><img src=x onerror=document.body.remove()>"
ROWS = "#bounds tbody tr"


@pytest.fixture
def open_report(elprob, desk):
    problems = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"))
        page = browser.new_context(offline=True).new_page()
        page.on("pageerror", problems.append)
        page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))

        def annotate(*arguments):
            subprocess.run([elprob, "annotate", *arguments, "--report", "report.html"], cwd=desk, check=True)
            page.goto((desk / "report.html").as_uri())
            return page

        yield annotate
        browser.close()
    assert problems == []


def test_search_sort_and_filter_by_keyboard(open_report):
    page = open_report("-i", "ontologies/dengue.ttl")
    expect(page.locator(ROWS)).to_have_count(4)
    page.keyboard.press("/")
    page.keyboard.type("ax3")
    expect(page.locator(ROWS)).to_have_count(1)
    expect(page.locator(f"{ROWS} .bar")).to_have_count(2)
    page.keyboard.press("Control+A")
    page.keyboard.type("dengue")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    expect(page.locator(ROWS)).to_have_count(3)
    while page.evaluate("document.activeElement.dataset.key") != "lower":
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(f"{ROWS} td:nth-child(2)")).to_have_text(["0", "0.05", "0.2"])
    page.keyboard.press("Enter")
    expect(page.locator(f"{ROWS} td:nth-child(2)")).to_have_text(["0.2", "0.05", "0"])


def test_markup_stays_text_in_bounds_conflicts_and_changes(open_report, desk):
    ontology = desk / "ontologies/lungs.ofn"
    ontology.write_text(ontology.read_text().replace("\n)\n", f'\nAnnotationAssertion(rdfs:label :ada "{MARKUP}")\n)'))
    page = open_report("-i", ontology, "-p", "ontologies/lungs.draft.tsv", "--on-conflict", "relax")
    for view in ("bounds", "changes", "conflicts"):
        page.select_option("#view", view)
        expect(page.locator(f"#{view}")).to_contain_text(MARKUP)
        expect(page.locator("img")).to_have_count(0)
    expect(page.locator("#conflicts > li").first).to_contain_text("0.2 apart")
    expect(page.locator("#conflicts > li").first).to_contain_text("lungs.draft.tsv:3")


def test_200000_rows_are_drawn_a_page_at_a_time(open_report, desk):
    rows = (f"X:p{row // 20}\trdf:type\tX:F{row % 5000}\t{1 + row % 99}%\n" for row in range(200_000))
    (desk / "many.tsv").write_text("subject\tpredicate\tobject\tmin\n" + "".join(rows))
    page = open_report("-i", "ontologies/lungs.ofn", "-p", "many.tsv")
    expect(page.locator("#count")).to_have_text("1 to 100 of 200,000")
    page.click("#next")
    expect(page.locator("#count")).to_have_text("101 to 200 of 200,000")
    expect(page.locator(ROWS)).to_have_count(100)
    page.fill("#search", "X:F4999")
    expect(page.locator("#count")).to_have_text("1 to 40 of 40")
