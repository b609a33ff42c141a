"""Inputs that gave a wrong score, or no help, in public reports."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sidviz
from sidviz import Graph, GraphError, GraphWarning, as_graph, compare, parse_graph, read_graph
from sidviz.formats.common import dense
from sidviz.formats.reader import scan
from sidviz.formats.tables import plain
from tests.helpers import SHARED, random_matrix, table_rows

REPORTED = SHARED / "reported-files"
needs_files = pytest.mark.skipif(not REPORTED.exists(), reason="needs ../shared")


def doubts(graph):
    return [note for note in graph.notes if note.level == "doubtful"]


@needs_files
@pytest.mark.parametrize("row", table_rows(REPORTED / "EXPECTED.tsv"), ids=lambda row: row["file"])
def test_each_file_is_read_or_says_why_not(row):
    options = dict(option.split("=") for option in row["options"].split())
    options |= {"threshold": float(options["threshold"])} if "threshold" in options else {}
    refusal, note = row["or a refusal that says"], row["or a note that says"]
    try:
        graph = read_graph(REPORTED / row["file"], **options)
    except GraphError as error:
        assert refusal and refusal in str(error)
        return
    if not (note and note in " ".join(graph.notes)):
        edges = {f"{a}->{b}" for a, b in graph.directed} | set(map("".join, graph.marked))
        edges |= {"--".join(sorted(pair)) for pair in graph.undirected}
        assert edges == {"--".join(sorted(edge.split("--"))) for edge in row["edges"].split(";")}
        assert len(graph.nodes) == int(row["nodes"])


def pair(name):
    return [next((REPORTED / "pairs").glob(f"{name}_{side}.*")) for side in ("truth", "estimate")]


@needs_files
@pytest.mark.parametrize("name", ["names_without_underscores", "unnamed_matrix_other_order"])
def test_equal_graphs_that_score_badly_are_a_doubt(name):
    with pytest.warns(GraphWarning, match="Check that match"):
        assert sidviz.shd(*pair(name))


@needs_files
def test_pcalgs_pairs():
    c = compare(*pair("pcalg_circles"), estimate_kind="pag")
    assert c.estimate.marked == (("x1", "o-o", "x2"), ("x2", "o-o", "x3")) and c.shd == 0
    true, estimate = pair("pcalg_lingam")
    assert sidviz.sid(true, estimate) == 0
    (note,) = compare(true, read_graph(estimate, direction="column-to-row")).notes
    assert "lingam() writes row to column" in note and note.remedy == {"direction": "row-to-column"}


def test_a_single_reversed_arrow_is_pointed_out():
    with pytest.warns(GraphWarning, match="transposed"):
        sidviz.shd([[0, 1], [0, 0]], [[0, 0], [1, 0]])


@pytest.mark.parametrize(
    "build",
    [
        list,
        nx.DiGraph,
        lambda edges: Graph(directed=edges),
        lambda edges: parse_graph("\n".join(map(" -> ".join, edges))),
    ],
)
def test_an_accidental_order_is_a_doubt_unless_the_graphs_agree(build):
    rng, names = np.random.default_rng(1), list("abcdefghijkl")
    for _ in range(20):
        matrix = random_matrix(rng, 12, 0.45)
        true = as_graph(build([(names[a], names[b]) for a, b in rng.permutation(np.argwhere(matrix))]))
        (doubt,) = doubts(compare(true, matrix))
        assert compare(true, matrix, **doubt.remedy).shd == 0
        nearly = true.to_numpy() * (rng.random((12, 12)) < 0.8)
        assert not doubts(compare(true, nearly))
        declared = Graph(true.nodes, true.directed)
        assert "agree far better" in doubts(compare(declared, matrix))[0]
        assert not doubts(compare(true, matrix, match="position"))
        rows = sidviz.compare_many(true, np.array([matrix, nearly])).table.notes
        assert ["declares no order" in each for each in rows] == [True, False]


def written(write, graph):
    write(graph, buffer := io.BytesIO())
    return parse_graph(buffer.getvalue())


@pytest.mark.parametrize(
    "carry",
    [
        as_graph,
        lambda graph: as_graph(graph.edges(data=True)),
        lambda graph: as_graph(nx.to_pandas_edgelist(graph)),
        lambda graph: written(nx.write_gml, graph),
        lambda graph: written(nx.write_graphml, graph),
        lambda graph: parse_graph(nx.to_pandas_edgelist(graph).to_csv(index=False)),
    ],
)
def test_marks_are_marks_wherever_they_stand(carry):
    marks = pd.DataFrame(
        [[0, -1, 0, 0], [-1, 0, -1, 0], [0, 1, 0, 1], [0, 0, -1, 0]], list("abcd"), list("abcd")
    )
    assert carry(nx.from_pandas_adjacency(marks, nx.DiGraph)) == parse_graph("a -- b -> c <- d")


def test_codes_on_request():
    matrix = np.array([[0, -1, 0], [0, 0, 1], [0, 0, 0]])
    for value in (matrix, nx.DiGraph(matrix)):
        assert as_graph(value, coding="notears") == parse_graph("0 -- 1 -> 2")
    conflict = "0,2,0\n2,0,1\n0,0,0"
    (doubt,) = doubts(parse_graph(conflict, direction="column-to-row"))
    assert parse_graph(conflict, direction="column-to-row", **doubt.remedy) == parse_graph("0 <-> 1 <- 2")


def test_lingams_confounded_pairs():
    import lingam

    rng = np.random.default_rng(0)
    u, a, b, c = rng.uniform(-1, 1, (4, 600)) ** 3
    model = lingam.RCD().fit(np.stack([u + a, u + b, 2 * c], axis=1))
    assert as_graph(model) == parse_graph("0 <-> 1; 2")
    with pytest.raises(GraphError, match="confounded"):
        as_graph(model.adjacency_matrix_)


@pytest.mark.parametrize("heading", ["", "Graph Nodes:\na;b;c\n\nGraph Edges:\n"])
def test_an_edges_own_share_is_its_weight(heading):
    text = (
        f"{heading}1. a --> b [b <-- a]:0.7000;[b --> a]:0.3000\n2. b --> c [no edge]:0.9500;[b --> c]:0.0500"
    )
    (doubt,) = doubts(parse_graph(text))
    kept = parse_graph(text, **doubt.remedy)
    assert (kept.directed, kept.weights.tolist(), doubts(kept)) == ((("a", "b"),), [0.7], [])


def test_a_strength_that_is_no_p_value_stays_a_weight():
    assert parse_graph("from,to,strength\na,b,0.9\nb,c,0.2", threshold=0.5).directed == (("a", "b"),)


def pruned(weights):
    """Drops the weakest edge until networkx finds no cycle."""
    weights = weights.copy()
    while not nx.is_directed_acyclic_graph(nx.DiGraph(weights)):
        weights[np.abs(weights) == np.abs(weights[weights != 0]).min()] = 0
    return weights != 0


@pytest.mark.parametrize("many", [dense.MANY_EDGES, 3])
def test_the_acyclic_threshold(monkeypatch, many):
    monkeypatch.setattr(dense, "MANY_EDGES", many)
    rng = np.random.default_rng(0)
    for share in np.linspace(0.1, 1, 20):
        weights = rng.normal(size=(7, 7)) * (rng.random((7, 7)) < share)
        graph = as_graph(weights, threshold="acyclic")
        assert (graph.to_numpy() == pruned(weights)).all() and "smallest threshold" in " ".join(graph.notes)


@pytest.mark.parametrize("many", [1, 20])
@pytest.mark.parametrize(
    "options", [{"threshold": 0.4}, {"threshold": 1.5, "direction": "column-to-row"}, {}]
)
def test_a_dense_matrix_gives_the_graph_that_its_listed_cells_do(monkeypatch, many, options):
    weights = np.random.default_rng(2).normal(size=(12, 12))
    expected = as_graph(weights, other_edges="drop", coding="weights", **options)
    monkeypatch.setattr(dense, "MANY_EDGES", many)
    graph = as_graph(weights, other_edges="drop", coding="weights", **options)
    assert graph == expected and graph.weights.tolist() == expected.weights.tolist()
    assert [note for note in graph.notes if not note.remedy] == [
        note for note in expected.notes if not note.remedy
    ]


@pytest.mark.parametrize("options", [{}, {"index": False}, {"index": False, "header": False}, {"quoting": 2}])
@pytest.mark.parametrize("names", [None, ["a", "b c", "d", "e", "f", "g"]])
def test_the_quick_reader_agrees_with_the_general_one(monkeypatch, names, options):
    text = pd.DataFrame(np.triu(np.random.default_rng(0).normal(size=(6, 6)), 1), names, names).to_csv(
        **options
    )
    monkeypatch.setattr(plain, "_LARGE", 0)
    quick = parse_graph(text, threshold=0.3)
    monkeypatch.setattr(plain, "read", lambda *_: None)
    general = parse_graph(text, threshold=0.3)
    assert (quick, quick.nodes, quick.named, quick.notes) == (
        general,
        general.nodes,
        general.named,
        general.notes,
    )


def test_a_matrix_past_the_limit_is_refused_from_its_first_rows():
    with pytest.raises(GraphError, match="3,000 columns; the limit here is 2,000"):
        scan((b"0.25," * 2999 + b"0\n") * 80 + b"\xff\0", limit=2000)
