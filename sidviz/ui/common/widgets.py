"""Small pieces that the pages share.

Streamlit reads Markdown, and fetches images, in nearly every string it is given. Text that may hold a
name from the user goes through :func:`say`, a data frame or a select box, and nowhere else.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, Literal, TypeVar, cast

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sidviz.figures.report import table_html
from sidviz.graph import GraphError
from sidviz.graph.pacing import Progress
from sidviz.ui.common.components import inline
from sidviz.ui.common.internals import SELECTORS, connection_check
from sidviz.ui.common.jobs import Job, Jobs

T = TypeVar("T")
Tone = Literal["plain", "strong", "lead", "muted", "info", "warning", "error"]

_QUIET_SECONDS = 0.4


def say(text: str, tone: Tone = "plain", width: Literal["stretch", "content"] = "stretch") -> None:
    """Shows text as it is, never as Markdown. Empty text shows nothing."""
    role = ' role="alert"' if tone == "error" else ""
    if text:
        st.html(f'<p class="sv-say sv-{tone}"{role}>{escape(text)}</p>', width=width)


@contextmanager
def refusals(tone: Tone) -> Iterator[None]:
    """Shows a `GraphError` from the block as a message. The page goes on after the block."""
    try:
        yield
    except GraphError as error:
        say(str(error), tone)


def in_a_row(alignment: Literal["center", "bottom"] = "center", **options: Any) -> DeltaGenerator:
    """A container that sets its elements side by side. Boxes with labels line up at the ``bottom``."""
    return st.container(horizontal=True, vertical_alignment=alignment, **options)


def one_of(label: str, choices: Iterable[str], **options: Any) -> str:
    """Buttons of which one is always chosen, by default the first. Only screen readers get the label."""
    values = list(choices)
    return st.segmented_control(
        label, values, default=values[0], required=True, label_visibility="collapsed", **options
    )


def bound(key: str, value: object, change: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments that make a widget show a value which is kept elsewhere, and report each new one."""
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: change(st.session_state[key])}


def kept(key: str, **options: Any) -> dict[str, Any]:
    """The arguments that make a widget keep its value while it is not on screen."""
    return {"key": key, "persist_state": "session", **options}


def download(label: str, make: Callable[[], str | bytes], name: str, **options: Any) -> None:
    """A button that saves a file. The file is made only on a click, and the page does not run again."""
    st.download_button(label, make, name, on_click="ignore", **options)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A small table of text, which unlike a data frame wraps its lines and can be read aloud."""
    st.html(f'<div class="sv-table">{table_html(header, rows)}</div>')


def chart(figure: go.Figure | dict[str, Any], key: str) -> None:
    st.plotly_chart(figure, key=key, config={"displayModeBar": False, "showSendToCloud": False})


def openable(rows: Iterable[dict[str, Any]], key: str, on_open: Callable[[int], None]) -> None:
    """A table whose rows each start with a button. ``on_open`` gets the number of the row."""
    button = f"open-{key}"
    opener = st.column_config.ButtonColumn(
        "", on_click=lambda: on_open(st.session_state[button].row), key=button, width=70, pinned=True
    )
    st.dataframe([{"": "Open"} | row for row in rows], hide_index=True, key=key, column_config={"": opener})


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar that appears only if the work is slow. Each update also lets Streamlit stop an outdated run."""
    place, last = st.empty(), time.monotonic() + _QUIET_SECONDS

    def update(share: float) -> None:
        nonlocal last
        if time.monotonic() > last:
            last = time.monotonic() + 0.15
            place.progress(min(1.0, share), label)

    yield update
    place.empty()


def stoppable(name: str, key: object, label: str, compute: Callable[[Progress], T]) -> T | None:
    """The result of work that starts by being on screen, or None while it runs and after it was stopped.

    Slow work shows a bar and a Stop button. It is kept under ``name`` until ``key`` changes. ``compute``
    runs in another thread, so it must not call Streamlit, and it can end only where it reports progress.
    It does not run in the page's thread because a click inside a fragment would wait for that to finish.
    """
    jobs = own_jobs()
    job = jobs.latest.get(name)
    if job is None or job.key != key or job.ending == "abandoned":
        job = _start(jobs, name, key, compute)
        # A click on Stop also commits the box that was being typed in, and both may arrive in one run.
        if st.session_state.get(f"stop-{name}"):
            job.end("stopped")
        job.watch(_QUIET_SECONDS)
    result = on_request(name, key, label, compute, start=False)
    if job.ending == "stopped":
        with in_a_row():
            st.button("Start again", key=f"again-{name}", on_click=jobs.forget, args=(name,))
            say("Stopped.", "muted")
    return result


def on_request(name: str, key: object, label: str, compute: Callable[[Progress], T], start: bool) -> T | None:
    """Like :func:`stoppable`, for work that only a click starts."""
    jobs = own_jobs()
    jobs.on_screen.add(name)
    if start:
        _start(jobs, name, key, compute).watch(_QUIET_SECONDS)
    job = jobs.latest.get(name)
    if job is None or job.key != key:
        jobs.forget(name)
        return None
    ending = job.ending
    if ending is None:
        _running(name, job, label)
    return cast(T, job.result()) if ending == "finished" else None


@contextmanager
def only_work_shown_here() -> Iterator[None]:
    """Ends all slow work that the block does not ask for. It goes round each page."""
    jobs = own_jobs()
    shown = jobs.on_screen = set()
    yield
    if jobs.on_screen is shown:  # Otherwise a later run has taken over.
        jobs.abandon(but=shown)


def own_jobs() -> Jobs:
    """This visitor's slow work."""
    jobs: Jobs = st.session_state.setdefault("jobs", Jobs(connection_check()))
    return jobs


def _start(jobs: Jobs, name: str, key: object, compute: Callable[[Progress], object]) -> Job[object]:
    """Starts a job, and ends it again if this run of the page is outdated.

    The run that took over may already have ended the old page's jobs, and would miss this one.
    """
    job = jobs.start(name, key, compute)
    try:
        st.session_state.get("jobs")  # In an outdated run, reading the state raises.
    except BaseException:
        job.end("abandoned")
        raise
    return job


def _running(name: str, job: Job[object], label: str) -> None:
    """Shows a bar and a Stop button, and has the browser ask again."""
    job.watch()
    # Soon at first, so that short work is not kept waiting, and then once a second.
    data = {"seconds": job.seconds, "pause": min(1.0, job.seconds / 3), "running": SELECTORS["running"]}
    with in_a_row():
        # By name, because the job that was on screen may have been replaced by the time the click arrives.
        st.button("Stop", icon=":material/stop:", key=f"stop-{name}", on_click=own_jobs().stop, args=(name,))
        st.progress(job.share, f"{label} · {job.seconds:.0f} s")
        inline("waker")(key=f"waker-{job.id}", data=data, width=1, on_seen_change=lambda: None)
