"""What is around the board, for hidden nodes, marked edges and AIDs."""

import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest

import sidviz
from sidviz import parse_graph
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import from_graphs, set_kind
from sidviz.board.view.board import board_data
from sidviz.figures.scene import DrawnEdge, Node, Scene
from sidviz.figures.scores import AID_TITLES, scores
from sidviz.figures.svg_scene import scene_svg
from sidviz.metrics.judging.truth import is_wrong
from sidviz.studies.runs import Options
from sidviz.ui.below_board import repairs, rivals
from sidviz.ui.dialogs import downloads, pictures

HIDDEN = "u -> a -> b -> c -> d; u -> c; b <-> e; u [latent]"
PLAIN = "a -> b -> c -> d; a -> c; e -> b"
CASES = [
    (HIDDEN, "a -> b <- c -> d; e -> b", "parents"),
    (HIDDEN, "a -- b -- c -- d; e", "parents"),
    (HIDDEN, "a <-> b; b -> c -> d; b <-> e", "parents"),
    (HIDDEN, "a o-> b; c o-> b; c o-o d; e o-> b", "parents"),
    (PLAIN, "a o-> b; c o-> b; c o-o d; e o-> b", "parents"),
    *((PLAIN, text, aid) for aid in AID_TITLES for text in ("a -> b <- c -> d; e", "a -- b -- c -- d; e")),
]


def seen(true, estimate, adjustment="parents"):
    workspace = from_graphs(sidviz.parse_graph(true), sidviz.parse_graph(estimate))
    return Session(workspace, Focus(adjustment=adjustment)).snapshot()


def table(make, c):
    return list(csv.reader(make(c, "worst", lambda _: None).decode("utf-8-sig").splitlines()))[1:]


@pytest.mark.parametrize("case", CASES)
def test_regression_tables_and_report_agree_with_the_verdicts(case):
    now = seen(*case)
    c, wrong = now.result, is_wrong(now.result.reasons("worst"))
    errors = now.analysis.errors(0, "worst")
    has_number = ~np.isnan(errors)
    assert wrong.any() and ((errors > 1e-8) == wrong)[has_number].all()
    assert not has_number[c.reasons("worst") > 3].any()

    listed = {(i, j): reason for i, j, reason, *_ in table(downloads.wrong_pairs_csv, c)}
    matrix = {
        (i, j): word for i, *words in table(downloads.verdicts_csv, c) for j, word in zip(c.nodes, words)
    }
    assert listed == {pair: matrix[pair] for pair in (c.true.names(at) for at in np.argwhere(wrong).tolist())}
    title = AID_TITLES.get(case[2], "SID")
    assert f"<td>{title}</td><td>{c.sid_text}</td>" in pictures.report(now, lambda _: None)
    assert all(len(score.detail) <= 46 for score in scores(c))


@pytest.mark.parametrize("case", CASES)
def test_the_repair_curve_starts_at_the_score_on_screen(case):
    c = seen(*case).result
    steps = repairs.curve(c, lambda _: None)
    assert steps[0][1:3] == (c.sid_lower, c.sid_upper)
    if case[0] == PLAIN and not c.claims.correction_obstacle:
        assert steps[-1].upper == 0


def test_the_scores_say_what_was_not_judged():
    sid, shd, _ = scores(seen("a -> c <- b; c -> d", "a o-> c; b o-> c; c -> d").result)
    assert (sid.detail, shd.detail) == ("0 wrong, 4 undetermined of 12 pairs", "against the truth's PAG")
    assert scores(seen("x -> y; x <-> y", "x -> y").result)[0].detail.endswith("1 left out")


def test_a_file_says_its_kind():
    assert Source("", "a <-> b -> c").summary.endswith("an ADMG")
    assert Source("", "a o-> b").summary.endswith("a PAG")
    assert "3 nodes (1 hidden)" in Source("", "x <- u -> y; u [latent]").summary


def test_other_estimates_are_scored_against_the_hidden_truth():
    c = seen("x <- u -> y; u [latent]", "x; y").result
    blind, seeing = (
        rivals.run_of(c.true, Source("", text)).row(Options(aid=["parents"]))
        for text in ("x -> y", "x <- u -> y")
    )
    assert (blind["sid_lower"], blind["parent_aid"]) == (1, None)
    assert (seeing["sid_lower"], seeing["parent_aid"]) == (0, 0)


@pytest.mark.parametrize("mark", ["->", "<-", "--", "<->", "o->", "<-o", "o-o", "o--", "--o"])
def test_each_end_is_drawn_at_its_node(mark):
    scene = Scene((Node("a", 0, 0), Node("b", 200, 0, hidden=True)), (DrawnEdge(0, 1, mark, "same", 0),))
    svg = ElementTree.fromstring(scene_svg(scene))
    heads = [float(shape.get("points").split(",")[0]) for shape in svg.iterfind(".//{*}polygon")]
    circles = [float(shape.get("cx")) for shape in svg.iterfind(".//{*}circle[@r='4.5']")]
    drawn = {(x > 100, "head") for x in heads} | {(x > 100, "circle") for x in circles}
    shapes = {"<": "head", ">": "head", "o": "circle"}
    assert drawn == {(far, shapes[end]) for far, end in ((False, mark[0]), (True, mark[-1])) if end != "-"}
    assert ["stroke-dasharray" in shape.attrib for shape in svg.iterfind(".//{*}ellipse")] == [False, True]
    assert "hidden" in "".join(svg.itertext())


def test_undirected_edges_read_as_a_pag_are_circles_on_the_board():
    session = Session(set_kind(from_graphs(parse_graph("a -> b -> c"), parse_graph("a -- b -- c")), "pag"))
    shown = json.dumps(board_data(session, session.snapshot(), {}), ensure_ascii=False, default=str)
    assert session.snapshot().result.shd == 0 and "were read as o-o" in shown and '"o-o"' in shown
