import json
import random

import numpy as np
import pytest

import sidviz
from sidviz.board import storage
from sidviz.board.events import receive
from sidviz.board.state.distances import DISTANCES
from sidviz.board.state.examples import EXAMPLES, example_focus, example_workspace
from sidviz.board.state.focus import SETTINGS, Focus
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import from_graphs
from sidviz.board.view.board import board_data
from sidviz.board.view.bulky import drawing_of
from sidviz.formats.common.matrices import plain_graph
from tests.helpers import H1, H2, ODD_NAMES, REAL, ROOT, G, needs_shared


def on_h2():
    return Session(example_workspace("h2"), example_focus("h2"))


def send(session, kind, /, **details):
    number = session.acknowledged.get("page", 0) + 1
    receive(
        session,
        {
            "session": session.id,
            "client": "page",
            "events": [{"number": number, "type": kind, "details": details}],
        },
    )
    return session.snapshot()


def test_the_papers_example_opens_on_its_confounded_pair():
    now = on_h2().snapshot()
    assert (now.result.true, now.result.estimate, now.explanation.reason) == (G, H2, "open_path")


def test_a_correction_that_moves_only_the_other_bound_marks_its_cells_there():
    true = sidviz.parse_graph("a -> b; c")
    session = Session(from_graphs(true, sidviz.parse_graph("a -- b; c")))
    subject = board_data(session, send(session, "inspect", a="a", b="b"), {})["subject"]
    fixed, broken = (group["pairs"] for group in subject["cells"]["groups"])
    assert (session.focus.view, fixed, broken) == ("best", [(0, 1), (1, 0)], [])
    assert "costs 2 pairs at the upper bound" in subject["text"]
    assert subject["cells"]["legend"][0][1] == "fixed at the upper bound (2)"


def test_an_event_that_is_sent_twice_is_applied_once():
    session = on_h2()
    events = [{"number": k, "type": "swap", "details": {}} for k in (1, 2, 3)]
    for known in (1, 3, 2, 3):
        receive(session, {"session": session.id, "client": "page", "events": events[:known]})
    assert (session.workspace.truth, len(session.edits.past)) == (H2, 3)
    restarted = on_h2()
    receive(restarted, {"session": session.id, "client": "page", "events": events})
    assert not restarted.edits.past


def test_a_large_graph_without_mistakes_still_shows_a_pair():
    chain = plain_graph(np.eye(200, k=1))
    session = Session(from_graphs(chain, chain))
    data = board_data(session, session.snapshot(), {})
    assert data["subject"]["verdict"] == "correct"
    assert len(data["parts"]["drawing"]["value"]["edges"]["truth"]) == 1


@pytest.mark.parametrize(
    ("key", "before", "after"),
    [
        ("h2", "open_path", "correct"),
        ("coffee", "open_path", "correct"),
        ("h1", "correct", "correct"),
        ("adjustment", "correct", "forbidden"),
        ("confounder", "open_path", "correct"),
        ("mediator", "forbidden", "correct"),
        ("collider", "open_path", "correct"),
        ("extra", "correct", "correct"),
        ("costly", "forbidden", "correct"),
        ("chain", "forbidden", "correct"),
        ("true-cpdag", "not_identifiable", "not_identifiable"),
        ("asia", "open_path", "correct"),
        ("unmeasured", "open_path", "correct"),
        ("hidden-m", "open_path", "correct"),
        ("front-door", "open_path", "undetermined"),
        ("fci", "undetermined", "undetermined"),
        ("sachs", "open_path", "correct"),
    ],
)
def test_each_example_opens_on_its_point_and_its_edit_matters(key, before, after):
    session = on_h2()
    session.load_example(key)
    now = session.snapshot()
    tried = send(session, "edge", **board_data(session, now, {})["lesson"]["edit"])
    assert (now.explanation.reason, tried.explanation.reason) == (before, after)
    assert (now.result.sid_text, now.result.shd) != (
        tried.result.sid_text,
        tried.result.shd,
    ) and not now.workspace.notes
    assert tried.result.exact or tried.result.estimate.marked


def test_the_claims_of_the_examples():
    def scored(key):
        w = example_workspace(key)
        return sidviz.compare(w.truth, w.estimate)

    assert (scored("h1").estimate, scored("extra").sid_lower, scored("extra").dne) == (H1, 0, 3)
    assert (scored("costly").shd, scored("costly").sid_lower) == (1, 2 * (7 - 1))
    assert all(scored(key).estimate == sidviz.cpdag(scored(key).true) for key in ("chain", "asia"))
    hubs, other = scored("sachs").repairs()
    assert set(hubs.edge) == {"PKA", "PKC"} and 3 * hubs.sid_after < other.sid_after


@needs_shared
@pytest.mark.parametrize("key", ["asia", "sachs"])
def test_published_networks_have_their_published_edges(key):
    assert example_workspace(key).truth == sidviz.read_graph(REAL / f"bif/{key}.bif")


def test_refused_edits_leave_the_work_alone():
    session = on_h2()
    w = session.workspace
    for kind, details, message in [
        ("rename", {"name": "X1", "to": " "}, "needs a name"),
        ("add", {"name": "X1", "x": 0, "y": 0}, "already"),
        ("edge", {"side": "truth", "a": "X1", "b": "gone", "mark": "->"}, "no node called"),
        ("text", {"truth": "X1 -> X2", "estimate": "X1 ->", "match": "name"}, "Estimate: Line 1"),
        ("text", {"truth": "\n".join(f"n{k}" for k in range(2001)), "match": "clear"}, "limit here is 2,000"),
    ]:
        send(session, kind, **details)
        assert message in session.message and session.workspace is w and not session.edits.past


def test_text_keeps_positions_and_drops_only_unused_nodes():
    session = on_h2()
    positions = session.workspace.positions
    send(session, "add", name="lone", x=1, y=2)
    now = send(session, "text", estimate="Y3 -> X1\nX2\nY1\nY2", match="name")
    assert (now.result.nodes, now.workspace.positions, now.result.true) == (G.nodes, positions, G)
    matrix = sidviz.format_graph(G, "matrix").split("\n", 1)[1]
    now = send(session, "text", estimate="\n".join(row[5:] for row in matrix.splitlines()), match="name")
    assert now.result.shd == 0 and any("by position" in note for note in now.workspace.notes)


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_edits_can_be_shown_saved_and_undone(seed):
    rng = random.Random(seed)
    marks = ["->", "->", "<-", "--", ""] + ["->", "<->", "<->", "o->", "o-o", "--o", ""] * (seed % 2)
    session = on_h2()
    first = session.workspace
    for step in range(400):
        names = session.workspace.nodes or ("none",)
        a, b, side = rng.choice(names), rng.choice(names), rng.choice(["truth", "estimate"])
        edge = (
            "edge",
            {
                "side": side,
                "a": a,
                "b": b,
                "mark": rng.choice(marks),
                "keep": rng.choice(["", "", "", "<->"][: 3 + seed % 2]),
            },
        )
        kind, details = rng.choice(
            [edge] * 10
            + [("add", {"name": rng.choice(ODD_NAMES), "x": rng.randrange(3) * 90, "y": step % 4 * 90})] * 3
            + [(kind, {}) for kind in ("swap", "tidy", "copy", "undo", "redo")]
            + [("delete", {"name": a}), ("rename", {"name": a, "to": f"n{step}"}), ("cpdag", {"side": side})]
            + [("clear", {"side": side}), ("select", {"i": a, "j": b}), ("path", {"step": 1})]
            + [
                ("node", {"name": a}),
                ("inspect", {"a": a, "b": b}),
                ("correct", {"a": a, "b": b}),
                ("leave", {}),
            ]
            + [("look", {name: rng.choice(values) for name, values in SETTINGS.items()})] * 2
            + [("hide", {"names": [a], "hidden": rng.random() < 0.6})] * min(seed, 2)
            + [("project", {"side": side, "kind": rng.choice(["admg", "mag", "pag"])})] * min(seed, 1)
            + [("kind", {"kind": rng.choice(["admg", "mag", "pag"])})] * (seed % 2)
            + [("distance", {"distance": rng.choice(list(DISTANCES))})] * 2
            + [("view", {"view": rng.choice(["worst", "overview"])}), ("take", {"view": "worst"})]
        )
        if step % 70 == 69:
            session.load_example(rng.choice(list(EXAMPLES)))
            session.look(show_errors=step % 140 == 69, adjustment=rng.choice(["parents", "minimal"]))
        if len(session.edits.past) < 199:
            now = send(session, kind, **details)
            assert json.dumps(board_data(session, now, {}), allow_nan=False)
            w, again = now.workspace, storage.from_link(storage.to_link(now.workspace, now.focus))[0]
            assert (again.truth, again.estimate, again.positions) == (w.truth, w.estimate, w.positions)
        if len(session.edits.past) > 190:
            break
    while session.edits.past:
        session.undo()
    assert session.workspace is first


def test_bulky_parts_are_sent_once():
    session = on_h2()
    parts = board_data(session, session.snapshot(), {})["parts"]
    held = {name: part["key"] for name, part in parts.items()}
    assert (
        "value" not in board_data(session, send(session, "select", i="X1", j="X2"), held)["parts"]["heatmap"]
    )
    assert "value" in board_data(session, send(session, "swap"), held)["parts"]["heatmap"]


def test_both_ways_to_start_have_the_same_private_settings():
    settings = (ROOT / ".streamlit/config.toml").read_text()
    assert settings == (ROOT / "sidviz/ui/.streamlit/config.toml").read_text()
    assert 'address = "127.0.0.1"' in settings and "gatherUsageStats = false" in settings


def test_what_the_board_cannot_afford_is_refused_with_the_limit():
    dense = plain_graph(np.triu(np.ones((120, 120)), 1))
    session = Session(from_graphs(dense, dense))
    w = session.workspace
    send(session, "edge", side="estimate", a="0", b="1", mark="o->")
    assert "up to 6,000 edges" in session.message and session.workspace is w


def test_the_mistakes_drawn_for_the_overview_do_not_depend_on_the_view_before():
    pairs = "; ".join(f"a{k} -> b{k}" for k in range(80))
    true = sidviz.parse_graph(f"{pairs}; v -> w -> x -> y -> z")
    w = from_graphs(true, sidviz.cpdag(true))
    drawn = {}
    for before in ("best", "worst"):
        session = Session(w, Focus(lens="mistakes", view=before))
        drawing_of(session.snapshot())
        drawn[before] = drawing_of(send(session, "view", view="overview"))
    assert "worst nodes" in drawn["best"]["caption"] and drawn["best"] == drawn["worst"]


def test_the_defect_of_a_pag_is_the_first_warning():
    true, estimate = map(sidviz.parse_graph, ("a -> b -> c", "a -> b; b o-o c"))
    session = Session(from_graphs(true, estimate))
    notes = board_data(session, session.snapshot(), {})["notes"]
    assert "not a valid PAG" in notes[0]["text"]
    assert [note["tone"] for note in notes if "taken against" in note["text"]] == ["plain-note"]


def test_nothing_is_boxed_where_a_pag_predicts_no_effect():
    true, estimate = map(sidviz.parse_graph, ("a -> b; c -> a", "a <-> b; c o-> a"))
    session = Session(from_graphs(true, estimate), Focus(("a", "b")))
    subject = board_data(session, session.snapshot(), {})["subject"]
    assert "predicts no effect" in subject["text"]
    assert not any(marks["adjusted"] for marks in subject["marks"].values())


def test_other_graphs_bring_the_board_into_view():
    session = on_h2()
    send(session, "swap")
    assert session.scrolls == 0
    session.load_example("asia")
    assert session.scrolls == 1
