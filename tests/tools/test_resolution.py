"""The HTML report of `resolve`, in Chromium. The confidences are made up."""

import subprocess

import pytest
from playwright.sync_api import expect

MARKUP = "</title></svg><img src=x onerror=document.body.remove()>{{groups}}"
INPUTS = "-i ontologies/merge-clinic.ofn -i ontologies/merge-registry.ofn -p ontologies/merge.sssom.tsv"
FLAGS = "--distinct CLIN --distinct REG --coherent --report review.html"


@pytest.fixture
def review(elprob, desk, page):
    def resolve():
        subprocess.run([elprob, "resolve", *INPUTS.split(), *FLAGS.split()], cwd=desk, check=True)
        page.goto((desk / "review.html").as_uri())
        return page

    return resolve


def test_the_closest_call_comes_first_with_its_graph_and_reasons(review):
    page = review()
    expect(page.locator("#assumption")).to_contain_text("assume independence")
    expect(page.locator(".group h2")).to_contain_text(["asthma", "pneumonia"])
    first = page.locator(".group").first
    for selector, count in {"rect": 5, "path.kept": 1, "path.dropped": 2, "path.certain": 2}.items():
        expect(first.locator(f"svg {selector}")).to_have_count(count)
    reason = first.locator("details", has_text="against --coherent")
    expect(reason.locator("li").last).to_be_hidden()
    reason.locator("summary").press("Enter")
    expect(reason.locator("li").last).to_be_visible()
    expect(reason.locator("li").last).to_contain_text("merge-clinic.ofn:15")


def test_search_by_keyboard_finds_groups_and_other_rows(review):
    page = review()
    page.keyboard.press("/")
    page.keyboard.type("bacterial")
    expect(page.locator(".group:visible")).to_have_count(1)
    expect(page.locator("#count")).to_contain_text("1 of 2 groups")
    page.fill("#search", "lung disease")
    expect(page.locator("#others tbody tr:visible")).to_have_count(1)


def test_markup_stays_text_and_a_phone_needs_no_scrolling_sideways(review, desk):
    ontology = desk / "ontologies/merge-clinic.ofn"
    ontology.write_text(ontology.read_text().replace('"asthma"', f'"{MARKUP}"'))
    page = review()
    expect(page.locator(".group h2").first).to_contain_text(MARKUP)
    expect(page.locator("img")).to_have_count(0)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
