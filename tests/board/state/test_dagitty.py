"""A DAGitty model keeps its exposure, outcome and positions, and a fresh layout fits its panel."""

import itertools

import numpy as np
import pytest

import sidviz
from sidviz.board import storage
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import annotated, from_graphs, tidy
from sidviz.board.view.subject import subject_of
from sidviz.figures.layout.geometry import RADIUS, half_width
from tests.board.state.test_state import send
from tests.helpers import random_matrix

MODEL = """dag {
bb="0,0,1,1"
age [adjusted,pos="0.450,0.150"]
drug [exposure,pos="0.200,0.500"]
"high bp" [pos="0.450,0.620"]
stroke [outcome,pos="0.750,0.500"]
age -> drug
age -> stroke
drug -> "high bp"
"high bp" -> stroke
}"""
RIVAL = 'age -> drug -> "high bp" -> stroke'


def typed(truth=MODEL, estimate=RIVAL):
    session = Session()
    send(session, "text", truth=truth, estimate=estimate, match="name")
    return session


def exported(session):
    workspace = session.workspace
    return sidviz.parse_graph(sidviz.format_graph(annotated(workspace, workspace.truth, None), "dagitty"))


def test_the_marks_go_in_and_out():
    graph = sidviz.parse_graph(MODEL)
    text = sidviz.format_graph(graph, "dagitty")
    assert 'drug [exposure,pos="0.200,0.500"]' in text and 'stroke [outcome,pos="0.750,0.500"]' in text
    assert any("“adjusted” on age is not used" in note for note in graph.notes)
    assert exported(typed()).annotations == graph.annotations
    assert sidviz.parse_graph("x [exposure] -> y [outcome]").annotations.effects("xy") == [("x", "y")]


def test_the_board_opens_on_the_effect_in_the_authors_positions():
    loaded = Session()
    loaded.load(from_graphs(*map(sidviz.parse_graph, (MODEL, RIVAL))))
    for session in (typed(), loaded):
        assert subject_of(session.snapshot())["pair"] == ("drug", "stroke")
        at = dict(zip(session.workspace.nodes, session.workspace.positions))
        assert at["drug"][0] < at["age"][0] == at["high bp"][0] < at["stroke"][0]
        assert at["age"][1] < at["drug"][1] == at["stroke"][1] < at["high bp"][1]


def test_the_effect_outlasts_edits_and_links():
    session = typed()
    send(session, "rename", name="drug", to="statin")
    send(session, "move", name="age", x=-300, y=0)
    send(session, "text", estimate="age -> stroke", match="name")
    send(session, "swap")
    again = Session(*storage.from_link(storage.to_link(session.workspace, session.focus)))
    noted = exported(again).annotations
    assert (noted.exposures, noted.outcomes, noted.positions["age"]) == (("statin",), ("stroke",), (-3, 0))


@pytest.mark.parametrize(
    "rival, verdict", [(RIVAL, "right as well"), (f"{RIVAL}; w -> drug; w -> stroke", "wrong")]
)
def test_one_sentence_says_what_swapping_would_do(rival, verdict):
    session = typed(estimate=f"age -> stroke; {rival}")
    assert f"With the graphs swapped it would be {verdict}" in subject_of(session.snapshot())["remark"]
    assert send(session, "swap").explanation.is_wrong == (verdict == "wrong")


@pytest.mark.parametrize(
    "old, new, why", [("0.750,0.500", "0.201,0.500", "crowded"), (',pos="0.750,0.500"', "", "none")]
)
def test_positions_that_cannot_be_used_are_named(old, new, why):
    notes = typed(MODEL.replace(old, new)).workspace.notes
    assert any("positions are not used" in note and why in note for note in notes)


@pytest.mark.parametrize("shape", [0.6, 1, 3])
@pytest.mark.parametrize("size", [4, 5, 7, 10, 15, 24, 70])
def test_no_node_of_a_fresh_layout_covers_another(size, shape):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        names = [f"{'m' * rng.integers(12)}{k}" for k in range(size)]
        graphs = (sidviz.Graph.build(names, np.argwhere(random_matrix(rng, size, 2.5 / size))) for _ in "te")
        workspace = tidy(from_graphs(*graphs), shape)
        for (a, (x, y)), (b, (u, v)) in itertools.combinations(zip(names, workspace.positions), 2):
            assert np.hypot((x - u) / (half_width(a) + half_width(b)), (y - v) / (2 * RADIUS)) >= 1


@pytest.mark.parametrize("shape", [1, 2.5])
def test_a_small_layout_has_the_shape_of_its_panel(shape):
    text = "age -> drug -> bp -> stroke; age -> stroke; drug -> visit; stroke -> visit"
    workspace = send(Session(), "text", truth=text, estimate=text, match="name", shape=shape).workspace
    width, height = np.ptp(workspace.positions, axis=0)
    assert width / height == pytest.approx(shape, rel=0.05)
