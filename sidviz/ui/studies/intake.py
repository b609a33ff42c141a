"""A visitor's files, the patterns that make runs of them, and how they are read."""

import posixpath
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from sidviz.formats.common.codings import CODINGS, DIRECTIONS
from sidviz.formats.lagged.choice import LAGS
from sidviz.formats.reading import Reading
from sidviz.graph import GraphError
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies import patterns, uploads
from sidviz.studies.patterns import Located
from sidviz.studies.proposing import propose
from sidviz.studies.results import Results, sort_key
from sidviz.studies.runs import Options
from sidviz.studies.scoring import Scoring
from sidviz.ui.common.widgets import say, stoppable

_KEPT: dict[str, Any] = {"persist_state": "session"}


@dataclass(eq=False)
class Upload:
    files: dict[str, bytes]
    number: int
    table: str | None
    proposed: tuple[str, str]
    _last: dict[tuple[str, str], list[Located]] = field(default_factory=dict)

    def located(self, true: str, estimate: str) -> list[Located]:
        if (true, estimate) not in self._last:
            if self.table:
                found = patterns.from_table(
                    self.files[self.table], posixpath.dirname(self.table), self.files.__contains__
                )
            else:
                found = patterns.among(true, estimate, self.files)
            self._last = {(true, estimate): found}
        return self._last[true, estimate]


def uploaded() -> Upload | None:
    """What was handed over last. Files that are refused leave it as it was."""
    state = st.session_state
    number = state.setdefault("study-uploads", 0)

    def take(key: str) -> None:
        state["study-uploads"] += 1  # A new key empties the uploader.
        try:
            files = uploads.unpacked((file.name, file.getvalue()) for file in state[key])
            if len(files) < 2:
                raise GraphError("A study needs a truth and its estimates. Hand them over together.")
            state["study-upload"] = Upload(files, number, uploads.table_among(files), propose(files))
        except GraphError as error:
            state["study-refusal"] = str(error)

    loose, folder = f"study-files-{number}", f"study-folder-{number}"
    limits = f"Up to {uploads.MAX_RUNS:,} runs and {uploads.MAX_UNPACKED >> 30} GB unpacked"
    left, right = st.columns([3, 2])
    left.file_uploader(
        f"Your truths and estimates, as files or a zip. {limits}.",
        accept_multiple_files=True,
        key=loose,
        on_change=take,
        args=(loose,),
    )
    right.file_uploader(
        "Or as a folder", accept_multiple_files="directory", key=folder, on_change=take, args=(folder,)
    )
    if refusal := state.pop("study-refusal", None):
        say(refusal, "error")
    return state.get("study-upload")


def scored(upload: Upload) -> Results | None:
    true, estimate = upload.proposed
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if upload.table:
            say(f"The runs are those listed in {isolated(upload.table)}.")
        else:
            hint = "`{name}` matches part of a name and becomes a label. `{name:d}` matches a number."
            true = st.text_input("Truths", true, key=f"study-true-{upload.number}", help=hint, **_KEPT)
            estimate = st.text_input(
                "Estimates", estimate, key=f"study-estimate-{upload.number}", help=hint, **_KEPT
            )
        readings, options = _choices()
    located = upload.located(true.strip(), estimate.strip())
    say(_preview(located), "muted")
    if left_out := [name for name in patterns.unused(located, upload.files) if name != upload.table]:
        say(f"No run uses {counted(len(left_out), 'file')}: {listing(left_out, 4)}.", "info")

    def score(progress: Progress) -> Results:
        return Scoring(uploads.runs_in(upload.files, located, *readings), options).run(progress)

    key = upload, true, estimate, [vars(each) for each in readings], options
    return stoppable("study", key, f"Scoring {counted(len(located), 'run')}", score)


def _choices() -> tuple[tuple[Reading, Reading], Options]:
    with st.popover("How files are read"):
        true, direction = (
            st.selectbox(
                f"Matrices of {side} run",
                DIRECTIONS,
                None,
                placeholder="As they say, or row-to-column",
                key=f"study-{side}-run",
                **_KEPT,
            )
            for side in ("truths", "estimates")
        )
        coding = st.selectbox(
            "Cells of estimates are",
            CODINGS,
            None,
            CODINGS.__getitem__,
            placeholder="As they look",
            key="study-coding",
            **_KEPT,
        )
        threshold = st.number_input(
            "Weights of estimates above", 0.0, step=0.05, format="%g", key="study-threshold", **_KEPT
        )
        is_acyclic = st.checkbox(
            "Or the smallest threshold that leaves no cycle", key="study-acyclic", **_KEPT
        )
        lags = st.selectbox(
            "Lags", LAGS, None, LAGS.__getitem__, placeholder="Not chosen", key="study-lags", **_KEPT
        )
        match: Any = st.selectbox("Match nodes by", ["name", "position"], key="study-match", **_KEPT)
    estimate = Reading(
        coding=coding,
        direction=direction,
        threshold="acyclic" if is_acyclic else threshold or None,
        lags=lags,
    )
    return (Reading(direction=true, lags=lags), estimate), Options(match=match)


def _preview(located: list[Located]) -> str:
    values = {
        name: sorted({each.labels[name] for each in located}, key=sort_key) for name in located[0].labels
    }
    labels = "".join(f" · {isolated(name)}: {listing(map(str, each), 6)}" for name, each in values.items())
    truths = counted(len({each.true for each in located}), "truth")
    return f"{counted(len(located), 'run')} against {truths}{labels}"
