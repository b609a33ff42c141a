"""A file past a limit is refused before it is read, and one at the limit is not."""

import json
import random
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sidviz
from sidviz import Graph, GraphError, format_graph, parse_graph
from sidviz.formats.common import collector, found
from sidviz.formats.reader import scan
from tests.formats.test_reading import NAMED, READABLE

EDGES = [(f"a{k}", f"b-{k}") for k in range(12)]
GRAPH = Graph(directed=EDGES)


def rows(template, header=""):
    return header + "".join(template.format(*edge) + "\n" for edge in EDGES)


TWELVE_EDGES = [
    *(format_graph(GRAPH, format) for format in READABLE if format != "matrix"),
    rows("{},{}"),
    rows("{} {}", "# a comment\n"),
    rows("{}\t{}\t1") + "a1\ta2\t0\n" * 9,
    rows("{};{};-0,05", "Title\nfrom;to;weight\n") + "a1;a2;0,0\na1;a3;0e5\na1;a4;1e-999\nlone;;1\n",
    rows("{1},1e-3,{0}", "to,weight,from\n") + "a1,0,1\n",
    rows('"{}", "{}"', "from,to\n") + 'lone,\n"alone",""\n"x"," "\n\n#  c,d\n',
    rows("{},->,{}"),
    rows("{} → {}  # c -> d") + "\"e -> f\"; 'g -- h'; “i <- j” // k -> l\n",
    rows('{} -> "{}" [label="->", x=-1] // c -> d', "digraph {\n") + "/* e -> f */ g -> {} } h -> i",
    format_graph(GRAPH, "tetrad") + "13. a1 ... a2\nOther edges:\n1. a1 --> a2\n",
    format_graph(GRAPH, "graphml").replace("<node", "<!-- <edge /> --><node"),
    "\n".join(nx.generate_gml(GRAPH.to_networkx())) + "\n# edge [ source 0 target 2 ]",
    json.dumps(nx.node_link_data(GRAPH.to_networkx(), edges="links")),
    rows("[{0}][{1}|{0}]"),
    rows("variable {0} {{}}\nvariable {1} {{}}\nprobability ({0}) {{}}\nprobability ({1} | {0}) {{}}"),
]


@pytest.mark.parametrize("text", TWELVE_EDGES, ids=lambda text: ascii(text)[:30])
def test_one_edge_too_many_is_refused_before_any_is_read(text, monkeypatch):
    monkeypatch.setattr(found, "MAX_EDGES", 12)
    assert set(parse_graph(text).directed) == set(EDGES)
    monkeypatch.setattr(found, "MAX_EDGES", 11)
    monkeypatch.setattr(collector.Collector, "edge", lambda *_: pytest.fail("an edge was read"))
    with pytest.raises(GraphError, match="more than 11 edges"):
        parse_graph(text)


def test_the_quick_count_never_exceeds_the_real_one(monkeypatch):
    rng = random.Random(0)
    samples = TWELVE_EDGES + [each for each in NAMED if isinstance(each, str)]
    junk = ["", "\n", ",", '"', "'", " ", "\t", "-", ">", "<", "#", "//", "0", ":", ";", "{", "}", "\\", "->"]
    accepted = 0
    for _ in range(4000):
        text = rng.choice(samples)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(junk) + text[at + rng.choice([0, 0, 1, 3]) :]
        count = None
        with suppress(GraphError):
            count = len(scan(text).edges)
        if count is not None:
            with monkeypatch.context() as patch:
                patch.setattr(found, "MAX_EDGES", count)
                assert len(scan(text).edges) == count
            accepted += 1
    assert accepted > 1000


def test_a_size_just_past_the_limit_is_not_given_as_the_limit():
    with pytest.raises(GraphError, match="the limit is 200 MB") as refusal:
        found.check_unpacked(found.MAX_BYTES + 1)
    assert str(refusal.value).count("200 MB") == 1


@pytest.mark.parametrize("kind", ["npy", "named", "bare"])
@pytest.mark.parametrize("direction", [None, "column-to-row"])
def test_a_dense_matrix_is_read_without_listing_its_cells(tmp_path, kind, direction):
    size = 500
    matrix = (np.random.default_rng(0).random((size, size)) < 0.9).astype(np.int8)
    np.fill_diagonal(matrix, 0)
    path = tmp_path / "dense.npy"
    if kind == "npy":
        np.save(path, matrix)
    else:
        names = [f"n{k}" for k in range(size)]
        pd.DataFrame(matrix, names, names).to_csv(path, header=kind == "named", index=kind == "named")
    found = scan(path.read_bytes(), direction=direction)
    assert found.has_edges and not len(found.edges)
    graph = sidviz.read_graph(path, direction=direction)
    assert (graph.to_numpy() == (matrix.T if direction else matrix)).all()
    assert any("row to column" in note for note in graph.notes) == (direction is None)
