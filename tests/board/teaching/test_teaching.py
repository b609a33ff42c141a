import json
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz.board import storage
from sidviz.board.state.examples import EXAMPLES
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import from_graphs
from sidviz.board.teaching.practice import fewest_edits, practice
from sidviz.board.teaching.steps import example_steps, step_from
from sidviz.board.teaching.writing import set_steps
from sidviz.board.view.board import board_data
from tests import oracle
from tests.board.state.test_state import on_h2, send
from tests.helpers import H2, ROOT, G, gadjid_sid, random_matrix


def shown(session):
    return board_data(session, session.snapshot(), {})


def is_accepted(session):
    return shown(session)["subject"]["feedback"]["text"].startswith(("Your answer is correct", "Solved"))


@pytest.mark.parametrize("kind", ["verdict", "set", "repair"])
@pytest.mark.parametrize("key", ["h2", "asia", "front-door"])
def test_a_question_sends_nothing_that_gives_the_answer_away(key, kind):
    session = Session()
    session.load_example(key)
    explanation = session.snapshot().explanation.text
    send(session, "look", lens="mistakes", fixing=True)
    send(session, "ask", kind=kind)
    for event, details in (
        ("select", {"i": "a", "j": "b"}),
        ("swap", {}),
        ("inspect", {"a": "X1", "b": "X2"}),
    ):
        send(session, event, **details)
    data = shown(session)
    assert {score["value"] for score in data["scores"]} == {"?"} and data["range"] is None
    assert data["parts"]["heatmap"]["value"] is data["parts"]["fixes"]["value"] is None
    edges = data["parts"]["drawing"]["value"]["edges"]
    assert {(edge[3], edge[5]) for side in edges.values() for edge in side} == {("same", "")} and len(
        edges
    ) == 2
    assert not any(marks["halos"] for marks in data["subject"]["marks"].values())
    text = json.dumps(data, ensure_ascii=False)
    assert not any(words in text for words in (explanation, EXAMPLES[key].notice, EXAMPLES[key].title))
    send(session, "reveal")
    assert shown(session)["scores"][0]["value"] != "?"


def test_practice_verdicts_and_sets_are_judged_as_the_oracle_would():
    verdicts = set()
    for seed in range(8):
        w, focus = practice("verdict", seed)
        assert w.truth == practice("verdict", seed)[0].truth
        i, j = focus.pair
        reason = oracle.verdict(w.truth.to_networkx(), i, j, [a for a, b in w.estimate.directed if b == i])[0]
        session = Session(w, focus)
        send(session, "answer", guess="right")
        assert is_accepted(session) == (reason == "correct")
        verdicts.add(reason == "correct")

        session = Session(*practice("set", seed))
        dag, pair = session.workspace.truth.to_networkx(), session.focus.pair
        others = [name for name in dag if name not in pair]
        for chosen in (each for size in range(len(others) + 1) for each in combinations(others, size)):
            for name in set(chosen) ^ set(session.focus.question.picked):
                send(session, "node", name=name)
            send(session, "answer", guess="set")
            is_valid = oracle.verdict(dag, *pair, chosen)[0] == "correct"
            halos = {halo[2] for halo in shown(session)["subject"]["marks"]["truth"]["halos"]}
            assert (is_accepted(session), "path" in halos, "blocked" in halos) == (
                is_valid,
                not is_valid,
                is_valid,
            )
        send(session, "answer", guess="none")
        assert not is_accepted(session)
    assert verdicts == {True, False}


def test_the_fewest_edits_equal_a_search_over_all_dags():
    dags = []
    for marks in product(range(3), repeat=6):
        matrix = np.zeros((4, 4), dtype=np.int8)
        for (a, b), mark in zip(combinations(range(4), 2), marks):
            matrix[a, b], matrix[b, a] = mark == 1, mark == 2
        if nx.is_directed_acyclic_graph(nx.DiGraph(matrix)):
            dags.append(matrix)
    rng = np.random.default_rng(0)
    for _ in range(25):
        true, estimate = (random_matrix(rng, 4, 0.55) for _ in range(2))
        changed = (dag != estimate for dag in dags if gadjid_sid(true, dag) == 0)
        least = min(int((cells | cells.T).sum()) // 2 for cells in changed)
        assert fewest_edits(*map(sidviz.as_graph, (true, estimate))) == least


def test_reaching_sid_0_counts_edits_and_survives_a_reload():
    session = on_h2()
    send(session, "ask", kind="repair")
    send(session, "edge", side="truth", a="X1", b="X2", mark="<-")
    assert "only the estimate" in session.message
    send(session, "edge", side="estimate", a="Y1", b="Y2", mark="->")
    send(session, "answer", guess="edited")
    assert not is_accepted(session) and shown(session)["subject"]["marks"]["truth"]["halos"]
    assert session.shared()[0].estimate == H2
    session = Session(*storage.from_link(storage.to_link(session.workspace, session.focus)))
    send(session, "edge", side="estimate", a="X1", b="X2", mark="->")
    send(session, "answer", guess="edited")
    assert shown(session)["subject"]["feedback"]["text"] == "Solved: SID 0 in 2 edits. It can be done in 1."
    send(session, "reset")
    assert session.workspace.estimate == H2


def test_the_examples_are_one_lesson_and_practice_has_no_end():
    session, titles = Session(), []
    for _ in range(len(EXAMPLES) + 1):
        titles.append(shown(session)["lesson"]["title"])
        send(session, "step", by=1)
    assert list(dict.fromkeys(titles)) == [example.title for example in EXAMPLES.values()]
    set_steps(session, example_steps())
    assert storage.to_link(*session.shared())

    session = Session(*practice("repair", 41))
    send(session, "step", by=1)
    assert session.workspace.estimate == practice("repair", 42)[0].estimate


def test_a_lesson_stays_while_other_graphs_are_loaded_and_follows_undo():
    session = Session()
    for key in ("confounder", "asia"):
        session.load_example(key)
        steps = session.focus.lesson.steps if session.focus.lesson else ()
        step = step_from(session, key, "", "verdict")
        set_steps(session, (*steps, step), show=step)
    send(session, "reveal")
    send(session, "blank")
    assert shown(session)["lesson"] is None
    send(session, "undo")
    assert shown(session)["lesson"]["place"] == "2/2"
    for first, second in permutations(session.focus.lesson.steps):
        set_steps(session, (first, second))
        assert shown(session)["lesson"]["title"] == "asia" and session.shared()[0] is first.workspace


def test_the_frozen_lesson_opens_whole():
    _, focus = storage.from_json((ROOT / "tests/ui/frozen/lesson-v2.json").read_bytes())
    steps = focus.lesson.steps
    assert [(step.title, step.text) for step in steps] == [
        ("Warm-up", "Look first.\nThen click."),
        ("Your turn", ""),
    ]
    assert (focus.lesson.at, steps[0].focus.question, steps[1].focus.question.kind) == (1, None, "set")
    assert (focus.question.pair, steps[0].workspace.estimate) == (("exercise", "health"), H2)


def test_undo_and_redo_stay_within_reaching_sid_0():
    session = on_h2()
    for b in ("Y2", "Y3"):
        send(session, "edge", side="truth", a="Y1", b=b, mark="->")
    truth = send(session, "undo").result.true
    send(session, "ask", kind="repair")
    for event in ("redo", "undo"):
        assert not shown(session)[f"can{event.capitalize()}"]
        assert send(session, event).result.true == truth
    send(session, "move", name="X1", x=5, y=5)
    assert shown(session)["canUndo"]
    edited = send(session, "edge", side="estimate", a="Y1", b="Y2", mark="->").result.estimate
    assert send(session, "undo").result.estimate == H2 and shown(session)["canRedo"]
    assert send(session, "redo").result.estimate == edited


def test_reset_asks_about_the_same_pair_by_sid_again():
    session = Session(from_graphs(G, H2))
    send(session, "ask", kind="verdict")
    send(session, "reveal")
    send(session, "select", i="Y1", j="Y2")
    send(session, "distance", distance="aid-ancestors")
    send(session, "reset")
    assert send(session, "answer", guess="wrong").result.adjustment == "parents"
    assert is_accepted(session)


@pytest.mark.parametrize(
    ("event", "details"),
    [("view", {"view": "best"}), ("copy", {}), ("distance", {"distance": "aid-optimal"})],
)
def test_an_answer_is_not_judged_again_once_the_board_has_changed(event, details):
    session = Session(from_graphs(*map(sidviz.parse_graph, ("a -> b", "a -- b"))), Focus(("a", "b")))
    send(session, "ask", kind="verdict")
    send(session, "answer", guess="right")
    send(session, "look", lens="pair")
    assert (
        shown(session)["subject"]["feedback"]["text"]
        == "Your answer is not correct: the estimate gets this effect wrong."
    )
    send(session, event, **details)
    assert not shown(session)["subject"].get("feedback")


def test_an_aid_of_0_does_not_pass_for_sid_0():
    session = Session(from_graphs(*map(sidviz.parse_graph, ("a -> b -> c; a -> c", "a -> b -> c"))))
    send(session, "ask", kind="repair")
    send(session, "reveal")
    assert send(session, "distance", distance="aid-ancestors").result.sid_upper == 0
    assert shown(session)["subject"]["feedback"]["text"] == "It can be done in 1 edit."


def test_a_clicker_pressed_before_the_page_has_answered_skips_no_question():
    session = Session(*practice("verdict", 0))
    seen = [(now.question.seed, bool(now.concealing)) for now in (send(session, "forward") for _ in range(3))]
    assert seen == [(0, False), (1, True), (1, False)]


def lesson_of(session, *keys):
    for key in keys:
        session.load_example(key)
        step = step_from(session, key, "", None)
        steps = session.focus.lesson.steps if session.focus.lesson else ()
        set_steps(session, (*steps, step), show=step)
    return session


def titles(session):
    return [step.title for step in session.focus.lesson.steps]


def test_back_keeps_the_steps_that_were_added_since():
    session = lesson_of(Session(), "confounder")
    episode = session.episodes.current
    lesson_of(session, "asia", "mediator")
    session.resume(episode, *session.episodes.left[episode])
    assert titles(session) == ["confounder", "asia", "mediator"]
    assert shown(session)["lesson"]["place"] == "1/3"


def test_undo_brings_back_a_lesson_that_another_replaced():
    session = lesson_of(Session(), "confounder", "asia")
    session.open_saved(storage.all_from((ROOT / "tests/ui/frozen/lesson-v2.json").read_bytes()))
    send(session, "reveal")
    send(session, "undo")
    assert titles(session) == ["confounder", "asia"]
    send(session, "redo")
    assert titles(session) == ["Warm-up", "Your turn"]


def test_a_set_question_points_to_buttons_only_where_there_are_some():
    for size in (5, 30):
        chain = sidviz.parse_graph(" -> ".join(f"x{k}" for k in range(size)))
        session = Session(from_graphs(chain, chain))
        send(session, "ask", kind="set")
        subject = shown(session)["subject"]
        assert ("below" in subject["text"]) == any(offer["type"] == "node" for offer in subject["offers"])


def test_a_check_says_when_no_estimate_reaches_sid_0():
    for key, is_possible in (("front-door", False), ("hidden-m", True)):
        session = Session()
        session.load_example(key)
        send(session, "ask", kind="repair")
        send(session, "answer", guess="edited")
        assert ("cannot be reached" in json.dumps(shown(session)["subject"])) != is_possible
