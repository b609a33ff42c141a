import random

import pytest

from sidviz.board import storage
from sidviz.board.state.session import Session
from sidviz.board.teaching import writing
from sidviz.board.view.board import board_data
from tests.board.state.test_state import on_h2, send


def course(session):
    return board_data(session, session.snapshot(), {})["course"]


def titles(session):
    return [step.title for step in writing.resumable(session).steps]


def write(session, action, value=""):
    return send(session, "write", action=action, value=value)


def name(session, title):
    lesson = session.focus.lesson
    send(session, "words", lesson=lesson.identity, step=lesson.current.key, title=title, text="")


@pytest.fixture
def session():
    session = on_h2()
    for title in "abc":
        write(session, "add")
        name(session, title)
    return session


def test_steps_are_moved_removed_and_put_back(session):
    write(session, "shift", "-1")
    assert titles(session) == list("acb") and course(session)["at"] == 1
    for left in ("ab", "b", ""):
        write(session, "remove")
        assert [step["title"] for step in course(session)["steps"]] == list(left)
    write(session, "put-back")
    assert titles(session) == ["b"]


def test_the_author_sees_the_answer_and_the_student_does_not(session):
    write(session, "open", "0")
    assert not write(session, "kind", "set").concealing
    send(session, "select", i="X1", j="Y3")
    assert write(session, "mode", "preview").concealing.pair == ("X1", "Y3")
    write(session, "mode", "writing")
    student = Session(*storage.from_link(storage.to_link(*session.shared())))
    assert student.snapshot().concealing.kind == "set" and not course(student)["mode"]


def test_a_step_saves_its_graphs_and_history_does_not_take_them_back(session):
    write(session, "open", "0")
    before = session.workspace, session.focus
    edited = send(session, "edge", side="estimate", a="X1", b="X2", mark="->").workspace.estimate
    session.resume("earlier", *before)
    assert send(session, "sync").workspace.estimate == edited
    write(session, "mode")
    assert session.workspace.estimate == edited != session.focus.lesson.steps[1].workspace.estimate


def test_undo_returns_to_the_step_that_was_edited_and_overwrites_no_other(session):
    start = session.workspace.estimate
    edited = send(session, "edge", side="estimate", a="X1", b="X2", mark="->").workspace.estimate
    write(session, "open", "0")
    for event, last in (("undo", edited), ("undo", start), ("redo", edited), ("redo", edited)):
        send(session, event)
        assert [step.workspace.estimate for step in session.focus.lesson.steps] == [start, start, last]


def test_an_edit_that_ends_a_question_says_so(session):
    write(session, "kind", "repair")
    send(session, "edge", side="estimate", a="X1", b="X2", mark="->")
    assert "now shows the answer" in session.message and not course(session)["draft"]["kind"]


@pytest.mark.parametrize(
    "kind, wrong, right",
    [
        ("verdict", [], [("answer", {"guess": "wrong"})]),
        ("verdict", [("answer", {"guess": "right"})], []),
        ("set", [("answer", {"guess": "set"})], [("node", {"name": "X1"}), ("answer", {"guess": "set"})]),
        ("set", [("reveal", {})], []),
        (
            "repair",
            [("answer", {"guess": "edited"})],
            [
                ("edge", {"side": "estimate", "a": "X1", "b": "X2", "mark": "->"}),
                ("answer", {"guess": "edited"}),
            ],
        ),
    ],
)
def test_only_a_correct_answer_earns_a_tick(session, kind, wrong, right):
    assert not course(session)["isRight"]
    write(session, "kind", kind)
    write(session, "mode")
    for event, details in wrong:
        send(session, event, **details)
        assert not course(session)["isRight"]
    for event, details in right:
        send(session, event, **details)
    assert course(session)["isRight"] == bool(right)


def test_going_back_keeps_the_answer_until_the_lesson_starts_again(session):
    write(session, "kind", "verdict")
    write(session, "mode")
    send(session, "answer", guess="wrong")
    send(session, "step", by=-1)
    assert send(session, "step", by=1).question.guess == "wrong" and course(session)["isDone"]
    send(session, "step", by=-2, afresh=True)
    assert send(session, "step", by=2).concealing and not course(session)["isDone"]


@pytest.mark.parametrize("seed", range(30))
def test_no_way_through_history_loses_a_step(session, seed):
    """The browser is played here: its entries hold links, and the tab the latest copy of the lesson."""
    rng, expected = random.Random(seed), list("abc")
    entries, at = [storage.to_link(on_h2().workspace, on_h2().focus), None], 1
    for count in range(25):
        entries[at] = storage.to_link(session.workspace, session.focus)
        move = rng.choice(["add", "back", "back", "forward", "reload", "example", "undo"])
        if move in ("add", "example"):
            entries[at + 1 :], at = [None], at + 1
        if move == "add":
            session.look(lesson=writing.resumable(session))
            write(session, "add")
            name(session, str(count))
            expected.insert(session.focus.lesson.at, str(count))
        elif move == "example":
            session.load_example("asia")
        elif move == "undo":
            session.undo()
        elif move == "reload":
            kept = [storage.lesson_copy(lesson) for lesson in session.lessons.written.values()]
            at = rng.choice([at, 0])  # Back may leave the app, and Forward load it anew.
            session = Session(*storage.from_link(entries[at]))
            writing.take_from_tab(session, list(map(storage.from_lesson_copy, kept)))
        else:
            at = min(max(0, at + (1 if move == "forward" else -1)), len(entries) - 1)
            session.resume(str(count), *storage.from_link(entries[at]))
        assert titles(session) == expected
