"""Tests that need more than Rust: ROBOT, Snakemake and a browser. `.ci/run` installs those and runs pytest here."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def elprob():
    return os.environ.get("ELPROB", str(ROOT / "target/release/elprob"))


@pytest.fixture
def desk(tmp_path):
    """A directory with a copy of `ontologies/`."""
    shutil.copytree(ROOT / "ontologies", tmp_path / "ontologies")
    return tmp_path


@pytest.fixture
def page():
    """A page in Chromium, offline. A script's error, or a request for anything but a file, fails the test."""
    problems = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"))
        page = browser.new_context(offline=True).new_page()
        page.on("pageerror", problems.append)
        page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))
        yield page
        browser.close()
    assert problems == []
