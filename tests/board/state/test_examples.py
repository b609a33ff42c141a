"""Each example, and the edit that it suggests."""

import pytest

from sidviz.board.state.examples import EXAMPLES
from sidviz.board.state.session import Session
from sidviz.board.view.notes import notes_of
from sidviz.board.view.subject import subject_of
from tests.board.state.test_state import send


def said(snapshot, tone):
    return [note["text"] for note in notes_of(snapshot) if note["tone"] == tone]


@pytest.mark.parametrize("key", EXAMPLES)
def test_the_try_changes_sid_and_says_what_it_shows_without_a_warning(key):
    session, example = Session(), EXAMPLES[key]
    session.load_example(key)
    before = session.snapshot()
    after = send(session, "edge", **dict(zip(("side", "a", "b", "mark"), example.edit)))
    assert before.result.sid_text != after.result.sid_text
    assert (said(before, "lesson-note"), said(after, "lesson-note")) == ([example.notice], [example.outcome])
    for snapshot in (before, after):
        assert not said(snapshot, "warning-note") and not session.message
        assert snapshot.result.exact or not snapshot.result.estimate_structure.flaw
        assert subject_of(snapshot)["pair"] == example.pair and "Click" not in example.notice


def test_a_truth_against_itself_says_that_nothing_does_better():
    session = Session()
    session.load_example("front-door")
    snapshot = send(session, "copy")
    assert snapshot.result.sid_text == "0 to 1"
    assert subject_of(snapshot)["remark"].startswith("Even the truth does no better")
    assert any(text.startswith("Even the truth does no better") for text in said(snapshot, "plain-note"))


def test_a_pair_without_a_directed_path_says_why_it_counts():
    session = Session()
    send(session, "text", truth="u -> a; u -> b", estimate="a; u -> b", match="name")
    assert "Neither graph has a directed path" in subject_of(send(session, "select", i="a", j="b"))["remark"]
    send(session, "edge", side="estimate", a="a", b="b", mark="->")
    assert "Neither" not in subject_of(session.snapshot())["remark"]
