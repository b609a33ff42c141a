"""What was left unread, and could change the graph, is a doubt. Clean input stays silent."""

import itertools
import json
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sidviz
from sidviz import GraphError, GraphWarning, as_graph, parse_graph, read_graph
from sidviz.board.state.session import Session
from sidviz.board.view.notes import notes_of
from tests.board.state.test_state import send
from tests.formats.test_reported import doubts
from tests.helpers import SHARED, random_matrix, table_rows

FOLDER = SHARED / "doubtful-files"


@pytest.mark.skipif(not FOLDER.exists(), reason="needs ../shared")
@pytest.mark.parametrize("row", table_rows(FOLDER / "EXPECTED.tsv"), ids=lambda row: row["file"])
def test_each_file_is_read_doubted_or_refused_by_its_cause(row):
    refusal, warning = row["or a refusal that says"], row["or a warning that says"]
    try:
        graph = read_graph(FOLDER / row["file"])
    except GraphError as error:
        assert refusal and refusal in str(error)
        return
    if doubted := doubts(graph):
        assert warning and warning in doubted[0]
        if "columns" in doubted[0].remedy:
            graph = read_graph(FOLDER / row["file"], **doubted[0].remedy)
    assert {f"{a}->{b}" for a, b in graph.directed} == set(filter(None, row["edges"].split(";")))
    assert len(graph.nodes) == int(row["nodes"]) and not graph.undirected


def in_every_form(name, values):
    """The edges a → b and b → c with an attribute, as each producer gives them."""
    graph = nx.DiGraph([(a, b, {name: value}) for (a, b), value in zip(("ab", "bc"), values)])
    frame = nx.to_pandas_edgelist(graph)
    texts = (
        frame.to_csv(index=False),
        "\n".join(nx.generate_graphml(graph)),
        "\n".join(nx.generate_gml(graph)),
    )
    yield from ((parse_graph, text) for text in (*texts, json.dumps(nx.node_link_data(graph, edges="edges"))))
    other = igraph.Graph.DataFrame(frame, use_vids=False)
    yield from ((as_graph, value) for value in (graph, frame, other, list(graph.edges(data=True))))


@pytest.mark.parametrize(
    "name, values",
    [
        ("status", ["accepted", "rejected"]),
        ("status", ["Confirmed", "not significant"]),
        ("answer", [True, False]),
        ("llm", ["Yes.", "No."]),
        ("decision", [1, 0]),
        ("rejected", [False, True]),
    ],
)
def test_a_verdict_is_a_doubt_whose_remedy_keeps_the_accepted_edges(name, values):
    for read, value in in_every_form(name, values):
        (doubt,) = doubts(graph := read(value))
        assert name in doubt and len(graph.directed) == 2
        graph = read(value, **doubt.remedy)
        assert (graph.directed, len(graph.nodes), doubts(graph)) == ((("a", "b"),), 3, [])
        assert not doubts(read(value, columns={"accepted": None}))


@pytest.mark.parametrize(
    "name, values",
    [
        ("status", ["accepted", "accepted"]),
        ("relation", ["activation", "inhibition"]),
        ("is_inhibition", [True, False]),
        ("polarity", ["P", "N"]),
        ("group", ["P", "N"]),
        ("circular", [False, False]),
        ("cluster", [1, 0]),
    ],
)
def test_signs_and_other_flags_are_no_verdicts(name, values):
    for read, value in in_every_form(name, values):
        assert not doubts(graph := read(value)) and len(graph.directed) == 2


def test_a_rejection_far_down_is_seen():
    rows = "".join(f"x{k},x{k + 1},{'yes' if k < 900 else 'no'}\n" for k in range(901))
    assert "1 edge of 901" in doubts(parse_graph(f"from,to,ok\n{rows}"))[0]


def test_the_board_and_a_study_offer_the_remedy(tmp_path):
    text, session = "from,to,status\na,b,accepted\nb,c,rejected\n", Session()
    (offer,) = [
        note["offer"]
        for note in notes_of(send(session, "text", truth="a -> b; c", estimate=text, match="name"))
        if "offer" in note
    ]
    assert send(session, offer["type"], **offer["details"]).result.shd == 0
    (tmp_path / "llm.csv").write_text(text)
    with pytest.warns(GraphWarning, match="status"):
        sidviz.compare_many(parse_graph("a -> b; c"), [tmp_path / "llm.csv"])


def dense_weights():
    weights = np.random.default_rng(0).normal(size=(5, 5)) * 1e-3
    np.fill_diagonal(weights, 0)
    weights[0, 1] = weights[1, 2] = 1
    return weights


def test_tiny_weights_both_ways_are_a_doubt_in_every_container():
    graph = nx.from_numpy_array(weights := dense_weights(), create_using=nx.DiGraph)
    for value in (graph, graph.edges(data=True), igraph.Graph.Weighted_Adjacency(weights)):
        assert "threshold" in doubts(as_graph(value))[0].remedy
        assert as_graph(value, threshold=0.1).directed == (("0", "1"), ("1", "2"))
    assert not doubts(as_graph(nx.DiGraph([(0, 1, {"weight": 0.5}), (1, 0, {"weight": 0.5})])))


def test_masked_cells_are_no_edges():
    masked, true = np.ma.masked_less(np.abs(dense_weights()), 0.1), dense_weights() > 0.1
    assert "Masked" in as_graph(masked).notes[0] and sidviz.shd(true, masked) == 0
    for runs in ([masked, masked], np.ma.stack([masked, masked]), {"a": masked}):
        assert not sidviz.compare_many(true, runs).table["shd"].any()


def test_miics_codes():
    codes = np.array([[0, 2, 0, 0], [-2, 0, -2, 0], [0, 2, 0, 1], [0, 0, 1, 0]])
    expected = parse_graph("0 -> 1 <- 2 -- 3")
    for value in (codes, pd.DataFrame(codes), nx.from_numpy_array(codes, create_using=nx.DiGraph)):
        assert as_graph(value) == expected
    assert not sidviz.compare_many(expected.to_numpy(), np.stack([codes] * 40)).table["shd"].any()
    assert as_graph(np.array([[0, 2, 6], [-2, 0, 0], [6, 0, 0]])).marked == (("0", "<->", "2"),)
    assert as_graph(np.array([[0, 2, -2], [0, 0, 0], [0, 0, 0]])).directed == (("0", "1"), ("0", "2"))


@pytest.mark.parametrize(
    "names", [["smoke", "tar", "cancer", "age", "Zinc"], [f"X{k}" for k in range(1, 13)]]
)
def test_a_matrix_in_sorted_order_is_never_wrong_in_silence(names):
    for seed, declares in itertools.product(range(40), (True, False)):
        rng, graph = np.random.default_rng(seed), nx.DiGraph()
        order = rng.permutation(names).tolist()
        edges = [(order[a], order[b]) for a, b in np.argwhere(random_matrix(rng, len(names), 0.4))]
        graph.add_nodes_from(order * declares)
        graph.add_edges_from(edges)
        graph.add_nodes_from(order)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GraphWarning)
            c = sidviz.compare(graph, matrix := nx.to_numpy_array(graph, nodelist=sorted(graph)))
            assert bool(c.shd) == bool(doubts(c))
            for doubt in (each for each in doubts(c) if isinstance(each.remedy.get("match"), dict)):
                assert sidviz.compare(graph, matrix, **doubt.remedy).shd == 0


@pytest.mark.parametrize("has_past_cause", [True, False])
def test_as_many_lags_as_variables(has_past_cause):
    by_lag = np.zeros((3, 3, 3))
    by_lag[0, 0, 2] = by_lag[2, 1, 2] = 0.4
    by_lag[1] = 0.5 * np.eye(3)
    by_lag[1, 0, 1] = 0.3 * has_past_cause
    expected = as_graph(by_lag, lags="nodes", direction="row-to-column")
    graph = as_graph(np.moveaxis(by_lag, 0, 2), lags="nodes")
    assert graph == expected and bool(doubts(graph)) != has_past_cause


@pytest.mark.filterwarnings("ignore")
def test_fitted_models_are_read_or_say_why_not():
    import lingam
    from causallearn.search.FCMBased.lingam import DirectLiNGAM

    data = np.random.default_rng(0).uniform(size=(300, 3)).cumsum(axis=1)
    assert as_graph(DirectLiNGAM().fit(data)).directed == (("0", "1"), ("1", "2"))
    with pytest.raises(GraphError, match="fit first"):
        as_graph(lingam.DirectLiNGAM())
    model = lingam.VARMALiNGAM(order=(1, 1), criterion=None, max_iter=1).fit(data)
    with pytest.raises(GraphError, match="a matrix for each lag"):
        as_graph(model)
    psi = as_graph(model.adjacency_matrices_[0], direction="column-to-row", lags="nodes")
    assert as_graph(model, lags="nodes") == psi


def test_tigramite_without_links():
    assert as_graph({0: [], 1: []}, lags="merge") == as_graph(np.zeros((2, 2)))
    with pytest.raises(GraphError, match="get_graph_from_pmatrix"):
        as_graph({"p_matrix": np.ones((2, 2, 3)), "val_matrix": np.zeros((2, 2, 3))})


def test_an_unknown_type_of_edge_names_a_remedy_that_works():
    text = "from,to,type\na,b,-->\nb,c,x-x"
    with pytest.raises(GraphError, match="no column for the mark"):
        parse_graph(text)
    assert len(parse_graph(text, columns={"mark": None}).directed) == 2


def test_miics_arrays_do_not_make_their_neighbours_causal_learns():
    arrow, line = np.array([[0, 2], [-2, 0]]), np.array([[0, 1], [1, 0]])
    runs = [{"true": [[0, 1], [0, 0]], "estimate": each, "method": "miic"} for each in (arrow, line)]
    assert sidviz.compare_runs(runs).table["kind"].tolist() == ["DAG", "CPDAG"]
