"""Bad input, limits, signals and faults of our own."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import elprob
from elprob import _native


def test_bad_input_carries_its_file_and_line(ontology):
    with pytest.raises(elprob.InputError, match="o.ofn:5") as raised:
        elprob.load(ontology('SubClassOf(:A :B)\nSubClassOf(Annotation(ep:probability "35") :B :C)'))
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (error.file, error.line, error.help) == ("o.ofn", 5, "write 0.35 or 35%")


def test_a_missing_file_is_both_ours_and_pythons():
    with pytest.raises(FileNotFoundError, match="gone.tsv") as raised:
        elprob.load("ontologies/lungs.ofn", "gone.tsv")
    assert isinstance(raised.value, elprob.FileError) and raised.value.file == "gone.tsv"


@pytest.mark.parametrize(
    "argument",
    [{"on_conflict": "ignore"}, {"threads": 0}, {"timeout": -1}, {"confidence": 95}, {"prefix": "ex"}, {"method": ""}],
)
def test_a_bad_argument_is_refused(argument):
    with pytest.raises(elprob.InputError, match=next(iter(argument))):
        elprob.load("ontologies/dengue.ttl", **argument)


def test_a_bad_query_is_refused_even_on_a_small_stack(dengue):
    with pytest.raises(ValueError, match="did you mean `Dengue`"):
        dengue.query("john Type Dengeu")
    nested = "john Type " + "suspectOf some (" * 200 + "Dengue" + ")" * 200
    threading.stack_size(256 << 10)
    try:
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(dengue.query, nested).result().lower == 0
            assert isinstance(pool.submit(dengue.query, "(" * 100_000).exception(), elprob.InputError)
    finally:
        threading.stack_size(0)


def test_a_panic_is_an_ordinary_exception():
    with pytest.raises(elprob.InternalError, match="this is a test"):
        _native.fail()


def test_a_timeout_gives_outer_bounds(hard):
    with pytest.warns(elprob.ElprobWarning, match="undecided"):
        reasoner = elprob.load(hard, timeout=0.1)
    assert reasoner.query("p0h0").status == "outer"
    with pytest.raises(elprob.UnfinishedError):
        reasoner.check()


def test_a_limit_of_memory_gives_outer_bounds_and_is_named(hard):
    with pytest.warns(elprob.ElprobWarning, match="memory"):
        assert elprob.load(hard, max_memory="1M").query("p0h0").status == "outer"
    with pytest.raises(elprob.InputError, match="max_memory"):
        elprob.load(hard, max_memory="much")


@pytest.mark.filterwarnings("ignore::elprob.ElprobWarning")
def test_other_threads_run_while_it_reasons(hard):
    reasoner, turns = elprob.load(hard, timeout=0), 0
    with ThreadPoolExecutor(1) as pool:
        asked = pool.submit(reasoner.query, "p0h0", timeout=1)
        while not asked.done():
            turns += 1
            time.sleep(0.001)
    assert asked.result().status == "outer" and turns > 20


def test_threads_share_a_reasoner(dengue):
    queries = ["Ax1", "john Type suspectOf some Dengue", "Rash and 'high fever' SubClassOf Dengue"] * 50
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(dengue.query, queries)) == [dengue.query(query) for query in queries]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_can_go_on_asking(dengue):
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(str(dengue.query("Ax1")) != "[0, 0.95]"), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0


INTERRUPTED = """
import os, signal, sys, threading, time, elprob
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    elprob.load(sys.argv[1])
except KeyboardInterrupt:
    # The work must end too, and not go on unseen.
    spent = 1
    while spent > 0.01:
        before = time.process_time()
        time.sleep(0.5)
        spent = time.process_time() - before
    print(elprob.load("ontologies/dengue.ttl").query("Ax1"))
"""


def test_ctrl_c_stops_the_work_and_leaves_python_usable(hard):
    ran = subprocess.run([sys.executable, "-c", INTERRUPTED, hard], capture_output=True, text=True, timeout=60)
    assert (ran.stdout, ran.returncode) == ("[0, 0.95]\n", 0)


def test_ctrl_c_ends_the_command(hard):
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([sys.executable, "-m", "elprob", "check", "-i", hard], preexec_fn=as_in_a_terminal) as run:
        try:
            time.sleep(2)
            run.send_signal(signal.SIGINT)
            assert run.wait(60) == -signal.SIGINT
        finally:
            run.kill()
