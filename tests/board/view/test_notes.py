"""Warnings, the buttons that settle them, and what is routine."""

import pytest

from sidviz import parse_graph
from sidviz.board.state.session import Session
from sidviz.board.view.board import board_data
from tests.board.state.test_state import send

CHAIN = "a -> b -> c -> d"


def notes(session, tone):
    return [
        note
        for note in board_data(session, session.snapshot(), {})["notes"]
        if note["tone"] == f"{tone}-note"
    ]


def typed(truth, estimate):
    session = Session()
    send(session, "text", truth=truth, estimate=estimate, match="name")
    return session


@pytest.mark.parametrize(
    ("truth", "estimate", "label"),
    [
        (CHAIN, ",a,b,c,d\na,0,0,0,0\nb,1,0,0,0\nc,0,1,0,0\nd,0,0,1,0", "Transpose the estimate"),
        (",a,b,c,d\na,0,0,0,0\nb,1,0,0,0\nc,0,1,0,0\nd,0,0,1,0", CHAIN, "Transpose the truth"),
        ("rain_mm -> b -> Soil moisture", "rainmm -> b -> soil_moist", "Pair these names"),
        (CHAIN, "from,to,weight\na,b,0.9\nb,c,0.8\nc,d,0.7\nd,a,0.1", "Use this threshold"),
        (CHAIN, ",a,b,c,d\na,0,.9,0,0\nb,.01,0,.8,0\nc,0,0,0,.7\nd,0,0,0,0", "Use this threshold"),
    ],
)
def test_the_button_of_a_warning_settles_it_as_one_step(truth, estimate, label):
    session = typed(truth, estimate)
    before = session.snapshot().result.shd
    (offer,) = (note["offer"] for note in notes(session, "warning") if "offer" in note)
    assert offer["label"] == label and before
    send(session, offer["type"], **offer["details"])
    assert session.snapshot().result.shd == 0 and not notes(session, "warning")
    assert session.workspace.truth == parse_graph(CHAIN if "rain" not in truth else truth)
    send(session, "undo")
    assert session.snapshot().result.shd == before and notes(session, "warning")[0]["offer"] == offer


def test_a_threshold_is_not_offered_once_the_graph_has_been_edited():
    session = typed(CHAIN, "from,to,weight\na,b,0.9\nb,c,0.8\nc,d,0.7\nd,a,0.1")
    send(session, "edge", side="estimate", a="a", b="c", mark="->")
    assert not any("offer" in note for note in notes(session, "warning"))


def test_the_assumed_direction_is_routine_and_a_missing_node_is_not():
    session = typed(CHAIN + "; e", ",a,b,c,d\na,0,1,0,0\nb,0,0,1,0\nc,0,0,0,1\nd,0,0,0,0")
    assert ["assumed to run" in note["text"] for note in notes(session, "routine")] == [True]
    assert any("Missing from the estimate" in note["text"] for note in notes(session, "plain"))


@pytest.mark.parametrize("side", ["truth", "estimate"])
def test_a_mag_keeps_its_kind_in_its_text(side):
    session = typed(CHAIN, CHAIN)
    send(session, "project", side=side, kind="mag")
    text = board_data(session, session.snapshot(), {})["parts"]["texts"]["value"][side]
    send(session, "text", **{side: text.replace("}", "e\n}")}, match="name")
    assert (
        board_data(session, session.snapshot(), {})[side]["text"].startswith("MAG")
        and "e" in session.workspace.nodes
    )
