"""Long calls show their progress where somebody watches."""

import io
import sys

import nbformat
import pytest
from nbclient import NotebookClient

import elprob

pytestmark = pytest.mark.filterwarnings("ignore::elprob.ElprobWarning")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_gets_one_line_that_is_wiped(hard, monkeypatch):
    def written(stream, **options):
        monkeypatch.setattr(sys, "stderr", stream)
        elprob.load(hard, timeout=1.5, **options)
        return stream.getvalue()

    shown = written(Terminal())
    assert "elprob: " in shown and "\n" not in shown and shown.endswith("  \r")
    assert written(Terminal(), quiet=True) == written(io.StringIO()) == ""


def test_a_notebook_gets_a_bar_that_is_emptied(hard):
    updates = []

    class Client(NotebookClient):
        def process_message(self, message, cell, index):
            if message["msg_type"] == "update_display_data":
                updates.append(message["content"]["data"]["text/html"])
            return super().process_message(message, cell, index)

    cell = nbformat.v4.new_code_cell(f"import elprob; elprob.load({hard!r}, timeout=1.5)")
    Client(nbformat.v4.new_notebook(cells=[cell]), timeout=120).execute()
    assert updates[0].startswith("<progress") and updates[-1] == ""
