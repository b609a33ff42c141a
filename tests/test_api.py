import copy
import dataclasses
import errno
import pickle
import re
from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import sidviz
from sidviz import GraphError, GraphWarning, as_graph, parse_graph
from sidviz.diagnosis.explain import explain_set
from sidviz.formats.saving import is_closed_pipe
from sidviz.metrics.scoring import score
from tests import oracle
from tests.helpers import H2, G, random_matrix


def test_the_public_class_is_built_directly_or_wraps_a_result():
    estimate = sidviz.Graph(G.nodes, H2.directed)
    result = score(G, estimate, notes=["mine"])
    wrapped = sidviz.Comparison.of(result)
    assert wrapped.reasons() is result.reasons()
    for c in (wrapped, sidviz.Comparison(G, estimate, notes=["mine"]), pickle.loads(pickle.dumps(wrapped))):
        assert (type(c), c.sid_lower, c.shd, c.notes, c.best) == (sidviz.Comparison, 8, 1, ("mine",), H2)
    wrapped.notes = ()
    assert result.notes == ("mine",)


def test_any_set_is_judged_like_the_oracle():
    rng = np.random.default_rng(0)
    for _ in range(10):
        true = as_graph(random_matrix(rng, 5, 0.5))
        c = score(true, true)
        for i, j in permutations(true.nodes, 2):
            chosen = [node for node in true.nodes if node != i and rng.random() < 0.3]
            e = explain_set(c, i, j, chosen, "Your set")
            reason, paths = oracle.verdict(true.to_networkx(), i, j, chosen)
            assert e.reason == reason and set(e.paths) <= paths and e.text.startswith("Your set ")
    with pytest.raises(GraphError, match="its own"):
        explain_set(c, "0", "1", ["0"], "Your set")


@pytest.mark.parametrize("true", ["u [latent]; a <- u -> b; b -> c", "a <-> b -> c", "a -> b -> c"])
@pytest.mark.parametrize("estimate", ["a -> b -> c", "a -- b -- c", "a <-> b -> c", "a o-> b <-o c"])
def test_bare_numbers_agree_with_compare(true, estimate):
    true, estimate = parse_graph(true), parse_graph(estimate)
    c = sidviz.compare(true, estimate)
    assert (sidviz.shd(true, estimate), sidviz.dne(true, estimate)) == (c.shd, c.dne)
    if estimate.is_dag:
        assert sidviz.sid(true, estimate) == c.sid_lower
    else:
        with pytest.raises(GraphError, match=str(c.estimate_structure.kind)):
            sidviz.sid(true, estimate)
    if true.hidden or true.marked or estimate.marked:
        for function in (sidviz.symmetric_sid, sidviz.aid):
            with pytest.raises(GraphError, match="hidden"):
                function(true, estimate)


def test_hidden_nodes_and_the_kind_can_be_given():
    true, estimate = parse_graph("x <- u -> y; x -> y"), parse_graph("x -> y")
    c = sidviz.compare(true, estimate, hidden=["u"])
    assert (c.nodes, c.explain("x", "y").reason) == (("x", "y"), "not_identifiable")
    with pytest.warns(GraphWarning, match="1 pair"):
        assert sidviz.sid(c.true, estimate) == 0
    with pytest.raises(GraphError, match="hidden"):
        explain_set(c, "x", "y", ["u"], "Your set")
    assert sidviz.compare(estimate, estimate, estimate_kind="mag").sid_text == "0 to 1"


def test_progress_is_a_function_or_off():
    c = sidviz.compare(G, H2, progress=False)
    assert c.sid_lower == 8 and c.repairs(progress=False)
    for call in (lambda: sidviz.compare(G, H2, progress=True), lambda: c.repairs(progress="bar")):
        with pytest.raises(GraphError, match="progress is a function"):
            call()


@pytest.mark.parametrize("hidden", [None, 0, np.int64(0), [0], "0"])
@pytest.mark.parametrize("match", [{5: 2, 6: 1}, [(5, 2), (6, 1)], pd.Series({5: 2, 6: 1})])
def test_numbers_name_the_nodes_to_hide_and_to_pair(hidden, match):
    c = sidviz.compare(np.eye(3, k=1), [(5, 6)], match=match, hidden=hidden)
    assert c.estimate.directed == (("2", "1"),)
    assert c.true.hidden == sidviz.Graph(range(3), hidden=hidden).hidden == (() if hidden is None else ("0",))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sidviz.compare(G, G, match=None), "match is"),
        (lambda: sidviz.compare(G, G, match=["a", "b"]), "match is"),
        (lambda: sidviz.compare(G, G, hidden=True), "Cannot hide"),
        (lambda: sidviz.compare(G, G, estimate_kind=["pag"]), "kind of a graph"),
        (lambda: sidviz.compare(G, G, bounds=np.array([0, 1])), "bounds must be"),
        (lambda: sidviz.compare(G, G).save_page(None), "name of a file"),
        (lambda: sidviz.compare(G, G).save_page("no/such/folder.html"), "Cannot write no/such"),
        (lambda: sidviz.Graph(3), "list of names"),
        (lambda: sidviz.Graph(directed=("a", "b")), "directed is a list"),
        (lambda: sidviz.Graph(directed=[("a", "b", 0.5)]), "0.5"),
        (lambda: sidviz.Graph(undirected=[1, 2]), "undirected is a list"),
        (lambda: sidviz.Graph(undirected=None), "undirected is a list"),
        (lambda: sidviz.Graph(marked=[("a", "b")]), "marked is a list"),
    ],
)
def test_an_argument_of_the_wrong_shape_is_a_graph_error(call, message):
    with pytest.raises(GraphError, match=message):
        call()


def test_an_aid_is_not_printed_as_sid():
    true, estimate = parse_graph("a -> b -> c; a -> c"), parse_graph("a -> b <- c")
    assert ": SID 3," in repr(sidviz.compare(true, estimate))
    assert ": AID 4," in repr(sidviz.Comparison.of(score(true, estimate, adjustment="aid-optimal")))


def test_a_page_that_cannot_be_written_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "page.html"
    path.write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(sidviz.GraphError, match="No space left"):
        sidviz.compare([("a", "b")], [("b", "a")]).save_page(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_a_comparison_is_an_ordinary_object():
    c = sidviz.compare([("a", "b")], [("b", "a")])
    c.notes += ("Run 7.",)
    c.shd, c.method, c.wrong = 99, "PC", None
    for twin in (c, copy.copy(c), copy.deepcopy(c), pickle.loads(pickle.dumps(c))):
        assert (twin.method, twin.wrong, vars(twin)["sid_lower"], twin.sid_text) == ("PC", None, 2, "2")
        assert "SHD 99" in repr(twin) and "Run 7." in twin._repr_html_()
        assert twin.explain("a", "b").reason == "reversed"
    assert dataclasses.asdict(c)["shd"] == 99 and len({c, copy.copy(c)}) == 2
    assert not hasattr(c, "nothing")


def test_the_still_summary_does_not_run_together_without_styles():
    html = sidviz.compare(sidviz.parse_graph("a -> b"), sidviz.parse_graph("a; b"))._repr_html_()
    assert "SHD 1 Edges to add" in re.sub("<.*?>", "", html)


def test_where_takes_any_container_of_values():
    study = sidviz.compare_many([[0, 1], [0, 0]], np.zeros((4, 2, 2)))
    for values in (np.array([1, 3]), study.table["estimate"][1::2], (1, 3), iter([1, 3])):
        assert study.where(estimate=values).table["estimate"].tolist() == [1, 3]


@pytest.mark.parametrize("platform, is_closed", [("win32", True), ("linux", False)])
def test_a_closed_pipe_on_windows(monkeypatch, platform, is_closed):
    monkeypatch.setattr("sidviz.formats.saving.sys", SimpleNamespace(platform=platform))
    assert is_closed_pipe(OSError(errno.EINVAL, "Invalid argument")) == is_closed
    assert is_closed_pipe(BrokenPipeError()) and not is_closed_pipe(OSError(errno.ENOSPC, "Full"))
