"""Times whole processes, for the benchmarks."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass


@dataclass
class Run:
    seconds: float
    megabytes: float
    exit: int
    stdout: str
    stderr: str


def run_once(command: list[str]) -> Run:
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        run = Run(seconds, megabytes, process.returncode, stdout.read(), stderr.read())
    if run.exit not in (0, 3):
        sys.exit(f"{' '.join(command)} failed:\n{run.stderr}")
    return run
