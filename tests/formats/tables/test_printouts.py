import io
import pprint
import random
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from sidviz import GraphError, parse_graph
from tests.helpers import random_matrix

CHAIN, NUMBERED = "rain -> soil -> crop", "0 -> 1 -> 2"
SAMPLES = [
    (
        "tensor([[0., 1., 0.],\n [0., 0., 1.],\n [0., 0., 0.]], device='cuda:0',\n grad_fn=<MulBackward0>)",
        NUMBERED,
    ),
    ("In [4]: W\nOut[4]: \narray([[0, 1, 0],\n       [0, 0, 1],\n       [0, 0, 0]], dtype=int8)", NUMBERED),
    (">>> model.adjacency_matrix_\narray([[0., 0., 0.],\n [.5, 0., 0.],\n [0., .7, 0.]])", NUMBERED),
    ("W = np.array([[[0, 1, 0], [0, 0, 1], [0, 0, 0]]])", NUMBERED),
    ("((0, 1, 0), (0, 0, 1), (0, 0, 0))", NUMBERED),
    ("A = [0, 1, 0; 0, 0, 1; 0, 0, 0];", NUMBERED),
    (">> A\n\nA =\n\n     0     1     0\n     0     0     1\n     0     0     0\n", NUMBERED),
    ("A =\n  Columns 1 through 2\n\n 0 1\n 0 0\n 0 0\n\n  Column 3\n\n 0\n 1\n 0", NUMBERED),
    (
        "     [,1] [,2]\n[1,]    0    1\n[2,]    0    0\n[3,]    0    0\n"
        "     [,3]\n[1,]    0\n[2,]    1\n[3,]    0",
        NUMBERED,
    ),
    ("[(0, 1, 0), (1, 2, 0)]", NUMBERED),
    ("[(np.int64(0), np.int64(1)), (np.int64(1), np.int64(2))]", NUMBERED),
    ('> arcs(fit)\n     from   to    \n[1,] "rain" "soil"\n[2,] "soil" "crop"\n> ', CHAIN),
    ('##      [,1]   [,2]  \n## [1,] "rain" "soil"\n## [2,] "soil" "crop"', CHAIN),
    ("# A tibble: 2 × 2\n  from  to   \n  <chr> <chr>\n1 rain  soil \n2 soil  crop ", CHAIN),
    (
        '3 x 3 sparse Matrix of class "dgCMatrix"\n     rain soil crop\nrain . 1 .\nsoil . . 1\ncrop . . .',
        CHAIN,
    ),
    (
        "Adjacency Matrix 'amat' (3 x 3) of type ‘pag’:\n"
        "     rain soil crop\nrain . 2 .\nsoil 3 . 2\ncrop . 3 .",
        CHAIN,
    ),
    ("  Bayesian network\n\n  model:\n   [rain][soil|rain]\n   [crop|soil] \n  nodes:  3 \n", CHAIN),
    ("soil <--- rain (b>0) (100.0%)\ncrop <--- soil (b<0) (87.0%)", CHAIN),
    ("edges = [\n  ('rain', 'soil'),  # wet\n  ('soil', 'crop'),\n]", CHAIN),
    ('[["rain", "soil"], ["soil", "crop"]]', CHAIN),
    ("(rain, soil), (soil, crop)", CHAIN),
    ("[('rain', '->', 'soil'), ('crop', '<-', 'soil')]", CHAIN),
    ("parents = {'soil': ['rain'], 'crop': ['soil']}", CHAIN),
    ("[{'source': 'rain', 'target': 'soil'}, {'source': 'soil', 'target': 'crop'}]", CHAIN),
    ("'digraph {\\nrain -> soil;\\nsoil -> crop;\\n}'", CHAIN),
    ('graph = "digraph { rain -> soil; soil -> crop }"', CHAIN),
    (
        "## Edges\n\n| Driver | Outcome |\n|---|---|\n| **rain** | `soil` |\n| soil | crop |\n\nThat is all.",
        CHAIN,
    ),
    ("            heavy rain  soil\nheavy rain           0     1\nsoil  0  0", "heavy rain -> soil"),
    ("         from    to\n0  heavy rain  soil", "heavy rain -> soil"),
    ("EdgeView([('rain', 'soil')])", "rain -- soil"),
]


@pytest.mark.parametrize(("text", "expected"), SAMPLES)
def test_printouts_are_read(text, expected):
    assert parse_graph(text) == parse_graph(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (repr(np.eye(40, k=1)), "cut short"),
        (str(np.eye(40, k=1, dtype=bool)), "cut short"),
        (str(pd.DataFrame(np.eye(70, k=1))), "cut short"),
        (str(pd.DataFrame({"from": [f"a{k}" for k in range(99)], "to": "b"})), "cut short"),
        ("[('a', 'b'), ('b', 'c'), ...]", "cut short"),
        ("[('a', 'b'), ('b', 'c'),", "cut short"),
        ('  from to\n1 a b\n [ reached getOption("max.print") -- omitted 9 rows ]', "cut short"),
        (str(np.zeros((2, 2, 2))), "stack"),
        (str(nx.DiGraph([(1, 2)])), "summary"),
        (repr(nx.DiGraph()), "address"),
        (str(scipy.sparse.csr_array(np.eye(3, k=1))), "SciPy"),
    ],
    ids=lambda value: value[:20],
)
def test_what_holds_no_whole_graph_is_named(text, message):
    with pytest.raises(GraphError, match=message):
        parse_graph(text)


def edges_of(text):
    graph = parse_graph(text)
    assert not graph.undirected, text
    return set(graph.directed)


@pytest.mark.parametrize("seed", range(25))
def test_what_the_real_libraries_print_is_read_back(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(4, 20))
    binary = np.asarray(random_matrix(rng, size, 0.2), dtype=int)
    if not binary.any():
        binary[0, 1] = 1
    weights = binary * rng.uniform(0.2, 0.9, binary.shape) * rng.choice([-1, 1], binary.shape)
    names = [f"{rng.choice(['x', 'variable_', 'Größe'])}{k}" for k in range(size)]
    numbered = {(str(a), str(b)) for a, b in np.argwhere(binary)}
    named = {(names[a], names[b]) for a, b in np.argwhere(binary)}
    for array in (binary, binary.astype(bool), weights, weights.astype(np.float32)):
        for text in (str(array), repr(array), repr(array[None]), pprint.pformat(array.tolist())):
            assert edges_of(text) == numbered, text
        assert edges_of(pd.DataFrame(array).to_string(line_width=80)) == numbered
        frame = pd.DataFrame(array, names, names)
        assert edges_of(frame.to_string(line_width=70)) == named
        try:
            assert edges_of(str(frame)) == named
        except GraphError as error:
            assert "..." in str(frame) and "cut short" in str(error)
    for labels, expected in ((names, named), (range(size), numbered)):
        graph = nx.from_numpy_array(weights, create_using=nx.DiGraph, nodelist=list(labels))
        table = nx.to_pandas_edgelist(graph)
        for text in (
            str(graph.edges),
            repr(graph.edges),
            repr(graph.edges(data=True)),
            str(graph.edges(data="weight")),
            str(set(graph.edges)),
            repr(nx.MultiDiGraph(graph).edges),
            pprint.pformat(nx.to_dict_of_lists(graph)),
            str(nx.to_dict_of_dicts(graph)),
            str(nx.node_link_data(graph, edges="links")),
            "\n".join(nx.generate_edgelist(graph)),
            table.to_string(),
            str(table.to_dict("records")),
            str(table.to_dict("list")),
        ):
            assert edges_of(text) == expected, text
    pairs = pd.DataFrame(sorted(named))
    for text in (pairs.to_string(), pairs.to_csv(), pairs.to_csv(index=False), repr(pairs.to_numpy())):
        assert edges_of(text) == named, text


@pytest.mark.parametrize("wrap", [np.asarray, scipy.sparse.coo_array])
def test_skew_symmetric_and_unsigned_matrix_market(wrap):
    chain = np.eye(3, k=1, dtype=int)
    for array in (chain.T - chain, chain.astype(np.uint32)):
        scipy.io.mmwrite(buffer := io.BytesIO(), wrap(array))
        assert parse_graph(buffer.getvalue()) == parse_graph(NUMBERED)


def test_mangled_printouts_give_a_graph_or_a_graph_error():
    rng, graphs = random.Random(0), 0
    for _ in range(1500):
        text = rng.choice(SAMPLES)[0]
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(["", *"\n'\"[](){}|,:.\\ "]) + text[at + rng.choice([0, 1, 4, 999]) :]
        with suppress(GraphError):
            graphs += parse_graph(text).size > 0
    assert graphs > 100


@pytest.mark.parametrize("name", ["pred", "predicted", "pred_graph", "parent_to_children"])
def test_a_name_that_only_resembles_parents_does_not_turn_a_dict_round(name):
    assert parse_graph(f"{name} = {{'rain': ['soil'], 'soil': ['crop']}}") == parse_graph(CHAIN)


@pytest.mark.parametrize("start", [">>> graph.pred\n", "predecessors = ", "child_to_parents = "])
def test_other_names_for_parents(start):
    assert parse_graph(start + "{'soil': {'rain': {}}, 'crop': {'soil': {}}}") == parse_graph(CHAIN)


@pytest.mark.parametrize(
    "value", ['{"soil": ["rain"], "crop": ["soil"]}', '{"soil": {"rain": {}}, "crop": {"soil": {}}}']
)
def test_a_dict_of_parents_in_double_quotes(value):
    assert parse_graph(f"parents = {value}") == parse_graph(CHAIN)


@pytest.mark.parametrize("command", ["model.adjacency_matrix_.T", "np.transpose(model.adjacency_matrix_)"])
def test_a_transposed_matrix_of_lingam_is_not_turned_again(command):
    assert parse_graph(f">>> {command}\n{np.eye(3, k=1) / 2!r}") == parse_graph(NUMBERED)


@pytest.mark.parametrize(
    "text",
    [
        "| from | to |\n|:--|:--|\n| X_{t-1} | Y |",
        "| | X_{t-1} | Y |\n|---|---|---|\n| X_{t-1} | 0 | 1 |\n| Y | 0 | 0 |",
        'digraph { /*\nfrom | to\n--- | ---\n*/ "X_{t-1}" -> Y }',
    ],
)
def test_braces_in_the_names_of_a_markdown_table(text):
    assert parse_graph(text) == parse_graph("X_{t-1} -> Y")
