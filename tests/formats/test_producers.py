"""Random graphs, written or judged by the real programs, come back the same."""

import json
import random
import subprocess

import networkx as nx
import numpy as np
import pytest

from sidviz import Graph, as_graph, parse_graph
from sidviz.formats.common.found import CIRCLE, HEAD, TAIL
from sidviz.formats.reader import scan
from tests.helpers import random_matrix
from tests.tools import require_tool

NAMES = ["a", "B_2", "7", "-1.5", "rain (mm)", "IL-6", "größe", 'say "x"', "node", "a -> b", "x;y", "/*"]


def marked(a, b, first, second):
    return frozenset([(a, first), (b, second)])


def read_marks(text):
    found = scan(text)
    rows = zip(found.edges.tolist(), found.ends.tolist())
    return set(found.nodes), {marked(found.nodes[a], found.nodes[b], *ends) for (a, b), ends in rows}


def random_dot(rng):
    link = rng.choice(["->", "->", "--"])

    def node():
        name = rng.choice(NAMES)
        if name in NAMES[:4] and rng.random() < 0.7:
            return name + rng.choice(["", "", ":n"])
        cut = rng.randrange(len(name)) if rng.random() < 0.2 else 0
        return " + ".join('"' + part.replace('"', '\\"') + '"' for part in (name[:cut], name[cut:]) if part)

    def attributes():
        direction = rng.choice(["none", "back", "both", "forward", '""'])
        return rng.choice([f"[dir={direction}]", f'[color=red; dir={direction}][label="a -> b"]', "[]"])

    def operand():
        return rng.choice([node(), node(), f"{{{node()} {node()}}}", f"subgraph {{{node()}, {node()}}}"])

    def statement(depth):
        if depth < 2 and rng.random() < 0.25:
            return f"{rng.choice(['', 'subgraph', 'subgraph s', 'SubGraph t'])} {block(depth + 1)}"
        chain = f" {link} ".join(operand() for _ in range(rng.randint(2, 3)))
        others = [node(), f"edge {attributes()}", "rankdir=LR", "NODE [shape=box]"]
        return rng.choice([chain, chain, f"{chain} {attributes()}", *others])

    def block(depth):
        gaps = ["; ", ";\n", "; /* x -> y */ ", "; // digraph { x }\n", ";\n# 1\n"]
        return "{" + "".join(statement(depth) + rng.choice(gaps) for _ in range(rng.randint(1, 4))) + "}"

    kind = rng.choice(["", "", "strict "]) + ("digraph" if link == "->" else "graph")
    return (
        rng.choice(["", "/*\ndigraph { x }\n*/"])
        + kind
        + rng.choice([" ", " G ", ' "a b"\n'])
        + "{ a; "
        + block(0)[1:]
    )


def graphviz(output, text):
    command = [require_tool("dot"), f"-T{output}"]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True).stdout


def graphviz_marks(document):
    names = {each["_gvid"]: each["name"] for each in document.get("objects", [])[document["_subgraph_cnt"] :]}
    edges = set()
    for edge in document.get("edges", []):
        direction = edge.get("dir") or ("forward" if document["directed"] else "none")
        ends = [HEAD if direction in (way, "both") else TAIL for way in ("back", "forward")]
        edges.add(marked(names[edge["tail"]], names[edge["head"]], *ends))
    return set(names.values()), edges


def judged(sources):
    """What Graphviz itself makes of each source. One run reads them all."""
    documents = graphviz("dot_json", "\n".join(sources)).replace("\n}\n{", "\n},{")
    return [graphviz_marks(document) for document in json.loads(f"[{documents}]")]


@pytest.mark.parametrize("output", [None, "canon", "dot"])
def test_dot_is_read_as_graphviz_reads_it(output):
    rng = random.Random(0)
    sources = [random_dot(rng) for _ in range(60 if output else 200)]
    if output:
        sources = [part + "\n}" for part in graphviz(output, "\n".join(sources)).split("\n}\n")[:-1]]
    for source, expected in zip(sources, judged(sources), strict=True):
        assert read_marks(source) == expected, source


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize(
    "write",
    [
        lambda graph: "\n".join(nx.generate_gml(graph)),
        lambda graph: "\n".join(nx.generate_graphml(graph)),
        lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
        lambda graph: json.dumps(nx.adjacency_data(graph)),
        lambda graph: json.dumps(nx.cytoscape_data(graph)),
    ],
    ids=["gml", "graphml", "node-link", "adjacency", "cytoscape"],
)
def test_what_networkx_writes(write, kind):
    rng = np.random.default_rng(0)
    for _ in range(30):
        nodes = rng.permutation(NAMES)[: rng.integers(1, 8)].tolist()
        edges = [(nodes[a], nodes[b]) for a, b in np.argwhere(random_matrix(rng, len(nodes), 0.4))]
        graph = kind()
        graph.add_nodes_from(nodes)
        graph.add_edges_from(edges, weight=0.5, color="red")
        assert parse_graph(write(graph)) == (
            Graph(nodes, edges) if kind is nx.DiGraph else Graph(nodes, [], edges)
        )


def test_what_causal_learn_writes():
    pytest.importorskip("causallearn")
    from causallearn.graph.Edge import Edge
    from causallearn.graph.Endpoint import Endpoint
    from causallearn.graph.GeneralGraph import GeneralGraph
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.GraphUtils import GraphUtils

    endpoints = {TAIL: Endpoint.TAIL, HEAD: Endpoint.ARROW, CIRCLE: Endpoint.CIRCLE}
    kinds = [(TAIL, HEAD), (TAIL, TAIL), (HEAD, HEAD), (CIRCLE, HEAD), (CIRCLE, CIRCLE)]
    rng = np.random.default_rng(0)
    for _ in range(30):
        names = [f"X{k + 1}" for k in range(rng.integers(2, 8))]
        graph, expected = GeneralGraph([GraphNode(name) for name in names]), set()
        for a, b in np.argwhere(random_matrix(rng, len(names), 0.5)):
            ends = kinds[rng.integers(len(kinds))]
            graph.add_edge(Edge(graph.nodes[a], graph.nodes[b], *(endpoints[end] for end in ends)))
            expected.add(marked(names[a], names[b], *ends))
        for text in (str(graph), GraphUtils.to_pydot(graph).to_string()):
            assert read_marks(text) == (set(names), expected), text


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph])
def test_the_edge_views_of_networkx_give_the_graph_itself(kind):
    graph = kind()
    graph.add_edges_from(["ab", "bc"], weight=0.5)
    views = [graph.edges, graph.edges(), graph.edges(data=True), graph.edges(data="weight")]
    if graph.is_directed():
        views.append(graph.in_edges)
    if graph.is_multigraph():
        views += [graph.edges("ab", keys=True), graph.edges(keys=True, data=True)]
    for view in views:
        assert as_graph(view) == as_graph(graph), view
