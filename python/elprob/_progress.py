"""Shows how far a long call has come, in a terminal or in a notebook. The extension module drives it."""

from __future__ import annotations

import shutil
import sys
import threading
from html import escape
from importlib import import_module
from typing import Any, TextIO

BAR_WIDTH = 20


def describe(phase: str, done: int, total: int, seconds: float, seconds_left: float | None) -> str:
    line = f"elprob: {seconds:.0f} s, {phase}"
    if total:
        line += f" {done:,}/{total:,}"
    if total and seconds_left is not None:
        line += f", about {int(seconds_left) + 1} s left"
    return line


class Terminal:
    """One line that is written over, and wiped at the end."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._width = 0

    def show(self, phase: str, done: int, total: int, seconds: float, seconds_left: float | None) -> None:
        line = describe(phase, done, total, seconds, seconds_left)
        if total:
            line += f" [{'#' * (BAR_WIDTH * min(done, total) // total):<{BAR_WIDTH}}]"
        self._write(line[: shutil.get_terminal_size().columns - 1])

    def close(self) -> None:
        self._write("")

    def _write(self, line: str) -> None:
        print(f"\r{line:<{self._width}}\r", end="", file=self._stream, flush=True)
        self._width = len(line)


class Notebook:
    """One output of the cell, which is updated, and emptied at the end. It needs no widgets."""

    def __init__(self) -> None:
        display = import_module("IPython.display").display
        self._output: Any = display({"text/plain": ""}, raw=True, display_id=True)

    def show(self, phase: str, done: int, total: int, seconds: float, seconds_left: float | None) -> None:
        line = describe(phase, done, total, seconds, seconds_left)
        bar = f'<progress value="{done}" max="{total}"></progress>' if total else "<progress></progress>"
        self._update(line, f"{bar} {escape(line)}")

    def close(self) -> None:
        self._update("", "")

    def _update(self, text: str, html: str) -> None:
        self._output.update({"text/plain": text, "text/html": html}, raw=True)


def is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def display() -> Terminal | Notebook | None:
    """None where nobody watches, and on other threads than the main one, which would write over each other."""
    if threading.current_thread() is not threading.main_thread():
        return None
    if is_in_notebook():
        return Notebook()
    return Terminal(sys.stderr) if sys.stderr is not None and sys.stderr.isatty() else None
