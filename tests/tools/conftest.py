"""Tests that need more than Rust: ROBOT, Snakemake and a browser. `.ci/run` installs those and runs pytest here."""

import os
import shutil
from pathlib import Path

import pytest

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
