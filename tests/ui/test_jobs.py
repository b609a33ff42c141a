import time

import pytest
from streamlit.testing.v1 import AppTest

from sidviz import GraphError
from sidviz.ui.common import jobs


def endless(progress):
    while True:
        progress(0.5)
        time.sleep(0.001)


def test_work_that_is_replaced_or_no_longer_shown_ends():
    mine = jobs.Jobs(lambda: True)
    replaced, shown, hidden = (mine.start(name, 0, endless) for name in "aab")
    mine.abandon(but={"a"})
    assert (replaced.ending, shown.ending, hidden.ending) == ("abandoned", None, "abandoned")
    shown.end("stopped")
    mine.abandon()
    assert shown.ending == "stopped"
    for job in (replaced, shown, hidden):
        job.watch(30)
        assert not job._thread.is_alive()


def test_work_that_nobody_watches_ends(monkeypatch):
    monkeypatch.setattr(jobs, "_UNWATCHED_SECONDS", 0.01)
    job = jobs.Job(0, endless, lambda: True)
    job.watch(30)
    assert job.ending == "abandoned"


def test_work_ends_with_the_tab_even_if_it_starts_after_that():
    is_open = True
    mine = jobs.Jobs(lambda: is_open)
    early = mine.start("a", 0, endless)
    early.watch(0.05)
    assert early.ending is None
    is_open = False
    for job in (early, mine.start("b", 0, endless)):
        job.watch(30)
        assert job.ending == "abandoned" and not job._thread.is_alive()


@pytest.mark.parametrize("is_outdated", [False, True])
def test_a_run_that_is_outdated_while_it_starts_work_ends_that_work(is_outdated):
    def script(compute, is_outdated):
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from sidviz.ui.common import jobs, widgets

        class Overtaken(jobs.Jobs):
            def start(self, *arguments):
                if is_outdated:
                    get_script_run_ctx().script_requests.request_stop()
                return super().start(*arguments)

        st.session_state["jobs"] = Overtaken(lambda: True)
        widgets.stoppable("work", 0, "Working", compute)

    app = AppTest.from_function(script, args=(endless, is_outdated), default_timeout=60).run()
    job = app.session_state["jobs"].latest["work"]
    ending = job.ending
    job.end("stopped")
    assert not app.exception and ending == ("abandoned" if is_outdated else None)


def test_an_error_is_raised_where_the_result_is_read():
    def refuse(_):
        raise GraphError("no")

    job = jobs.Job(0, refuse, lambda: True)
    job.watch(30)
    with pytest.raises(GraphError, match="no"):
        job.result()
