import os
import subprocess
import sys
import threading
import time
from functools import partial

import joblib
import psutil
import pytest

from sidviz import GraphError
from sidviz.simulate import workers
from sidviz.studies.paper import experiments
from sidviz.studies.runs import Options
from sidviz.studies.scoring import rows_of


def go_on():
    pass


def alive(parent=None):
    found = []
    for child in (parent or psutil.Process()).children():
        try:
            if "sidviz.simulate.workers" in child.cmdline():
                found.append(child)
        except psutil.Error:
            continue
    return found


def test_rows_are_those_of_the_command_line(monkeypatch):
    monkeypatch.setattr(joblib, "cpu_count", lambda: 3)
    runs = experiments.methods(3, 1, ["GDS", "RAND"], [5], [100]) + experiments.sid_vs_shd(20, 1)
    assert list(workers.spread([partial(run.row, Options()) for run in runs], go_on)) == rows_of(
        runs, Options()
    )
    assert not alive()


def test_a_task_is_ended_in_its_middle():
    def stop_once_it_runs():
        if alive():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        workers.call(partial(time.sleep, 3600), stop_once_it_runs)
    assert not alive()
    assert workers.call(partial(pow, 2, 5), go_on) == 32


@pytest.mark.parametrize(("cores", "allowed"), [(1, 1), (2, 1), (3, 2)])
def test_callers_share_all_cores_but_one_and_take_turns(cores, allowed, monkeypatch):
    monkeypatch.setattr(joblib, "cpu_count", lambda: cores)
    pids, started, over = set(), threading.Event(), threading.Event()

    def endless():
        for pid in workers.spread([os.getpid] * 10**7, go_on):
            pids.add(pid)
            started.set()
            if over.is_set():
                return

    other = threading.Thread(target=endless, daemon=True)
    other.start()
    assert started.wait(60)
    pids.update(workers.spread([os.getpid] * 50, go_on))
    assert other.is_alive() and len(alive()) == allowed
    over.set()
    other.join()
    assert len(pids) <= allowed and not alive()


def test_errors_prints_and_deaths_reach_the_caller_as_they_should():
    with pytest.raises(GraphError, match="seed cannot be negative"):
        workers.call(partial(experiments.scaling, 1, -1), go_on)
    assert workers.call(partial(print, "not a reply", flush=True), go_on) is None
    with pytest.raises(GraphError, match="ended early"):
        workers.call(partial(os._exit, 9), go_on)


def test_a_worker_does_not_outlive_a_parent_that_is_killed():
    script = (
        "import functools, time; from sidviz.simulate import workers;"
        "workers.call(functools.partial(time.sleep, 3600), lambda: None)"
    )
    parent = psutil.Process(subprocess.Popen([sys.executable, "-c", script]).pid)
    while not (children := alive(parent)):
        assert parent.status() != psutil.STATUS_ZOMBIE
        time.sleep(0.05)
    parent.kill()
    parent.wait()
    for _ in range(300):
        try:
            if children[0].status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.1)
    children[0].kill()
    pytest.fail("the worker lives on")


def test_a_worker_leaves_standard_input_alone():
    assert workers.call(partial(os.read, 0, 1), go_on) == b""
