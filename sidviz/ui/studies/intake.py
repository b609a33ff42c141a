"""Handing over the files of a study, and saying which of them are its runs."""

import streamlit as st

from sidviz.graph.phrases import counted, isolated
from sidviz.studies.finding.folders import MAX_UNPACKED
from sidviz.studies.finding.listing import Listing
from sidviz.studies.finding.search import Unsure
from sidviz.ui.common.widgets import in_a_row, say, table
from sidviz.ui.studies.desk import MAX_RUNS, Desk, Visit
from sidviz.ui.studies.keeping import PROMISE

_PATTERN_HELP = (
    "`{name}` matches part of a name and becomes a label, `{name:d}` a number, and `{name=a,b}` a or b. "
    "`*` matches without making a label."
)


def uploaders(visit: Visit, side_by_side: bool) -> None:
    """Shows the uploaders. What they get becomes the study, unless it is refused."""
    left, right = st.columns(2) if side_by_side else (st.container(), st.container())
    files = left.file_uploader(
        "Your results, just as you keep them: a zip, or the files",
        accept_multiple_files=True,
        key=f"study-files-{visit.uploads}",
        help=f"Up to {MAX_RUNS:,} runs and {MAX_UNPACKED >> 30} GB unpacked. {PROMISE}",
    )
    in_folder = right.file_uploader(
        "Or a small folder. Above 200 files, zip it: that is far quicker",
        accept_multiple_files="directory",
        key=f"study-folder-{visit.uploads}",
    )
    # Not in a callback: Streamlit drops one that another run of the page interrupts.
    if files or in_folder:
        with st.spinner("Looking through the files"):
            visit.take([(file.name, file.getvalue()) for file in files or in_folder])
        st.rerun()


def question(visit: Visit, desk: Desk, unsure: Unsure) -> None:
    """Show the families of files, and ask which are the truths and which the estimates."""
    say(f"{unsure.why} Nothing has been scored.", "warning")
    table(("Files", "What they hold"), unsure.lines)
    for place, plan in enumerate(unsure.offers):
        with in_a_row():
            st.button("Use these", key=f"study-offer-{place}", on_click=visit.use_patterns, args=plan[:2])
            runs = counted(len(plan.runs), "run")
            say(f"Truths {isolated(plan.true)}, for the {runs} of {isolated(plan.estimate)}")
    _patterns_form(visit, desk)


def source(visit: Visit, desk: Desk, found: Listing) -> None:
    """One line on where the runs come from, and the form that changes their patterns."""
    how = "listed in " + isolated(found.table or "")
    if found.patterns:
        how = "in {1}, against {0}".format(*map(isolated, found.patterns))
    with in_a_row(key="study-source"):
        estimates = counted(len(found.located), "estimate")
        say(f"{isolated(desk.title)}: {estimates} {how}", "muted", width="content")
        with st.popover("Patterns", type="tertiary"):
            _patterns_form(visit, desk)
            say(f"This study stays on the server, for you alone. {PROMISE}", "muted")


def _patterns_form(visit: Visit, desk: Desk) -> None:
    listing = desk.listing
    if isinstance(listing, Listing) and listing.table:
        say(f"The runs are those listed in {isolated(listing.table)}. Two patterns would take its place.")
    given = (listing.patterns if isinstance(listing, Listing) else None) or ("", "")
    keys = [f"study-pattern-{side}-{id(listing)}" for side in ("true", "estimate")]

    def use() -> None:
        if all(texts := [st.session_state[key] for key in keys]):
            visit.use_patterns(*texts)

    examples = "truth/{network}.txt", "out/{network}-{seed:d}-{method}.csv"
    for label, text, key, example in zip(("Truths", "Estimates"), given, keys, examples):
        st.text_input(label, text, key=key, help=_PATTERN_HELP, placeholder=example, on_change=use, width=640)
