"""Hidden nodes and the edges of ADMGs, MAGs and PAGs, read and written."""

import json
import random
import subprocess

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz import Graph, GraphError, as_graph, format_graph, parse_graph
from sidviz.formats.common.found import OtherEdges
from sidviz.graph.classes.equivalence import Kind, classify
from sidviz.graph.edit import with_hidden
from tests.tools import require_tool

MARKED = [("a", "<->", "b"), ("c", "o->", "b"), ("c", "o-o", "o"), ("o", "o--", "a")]
MIXED = Graph(["lone", *"ouabc"], ["ab", "ua"], ["uc"], hidden=["u", "lone"], marked=MARKED)
BOW = Graph("xy", ["yx"], marked=[("x", "<->", "y")])
OBSERVED = with_hidden(MIXED, ())


@pytest.mark.parametrize("format", ["arrows", "dot", "dagitty", "tetrad", "graphml", "edge-list"])
def test_round_trip(format):
    for graph in (BOW, OBSERVED if format == "edge-list" else MIXED):
        assert parse_graph(format_graph(graph, format)) == graph


def test_what_cannot_hold_a_graph_says_what_can():
    for format, graph in (("matrix", BOW), ("networkx", BOW), ("edge-list", MIXED), ("matrix", MIXED)):
        with pytest.raises(GraphError, match=r"cannot hold .* can: arrows"):
            format_graph(graph, format)
    for convert in (BOW.to_numpy, BOW.to_networkx):
        with pytest.raises(GraphError, match=r"cannot hold .* as arrows"):
            convert()
    for function in (sidviz.cpdag, sidviz.count_dags):
        with pytest.raises(GraphError, match=r"This ADMG has no .* hidden common causes"):
            function(BOW)


def test_networkx_keeps_hidden_nodes_and_marks():
    assert as_graph(nx.parse_graphml(format_graph(MIXED, "graphml"))) == MIXED
    graph, scope = parse_graph("u [latent] -> a"), {}
    exec(format_graph(graph, "networkx"), scope)
    assert as_graph(scope["graph"]) == as_graph(graph.to_networkx()) == graph


def test_graphviz_draws_the_marks():
    require_tool("dot")
    text = format_graph(parse_graph("a o-> b; a [latent]"), "dot")
    drawn = json.loads(subprocess.run(["dot", "-Tjson"], input=text, capture_output=True, text=True).stdout)
    (edge,) = drawn["edges"]
    assert (edge["_tdraw_"][-1]["op"], edge["_hdraw_"][-1]["op"]) == ("e", "P")  # Hollow ellipse, polygon.
    assert drawn["objects"][0]["style"] == "dashed"


def test_latex_compiles_the_marks(tmp_path):
    require_tool("pdflatex")
    start = "\\documentclass{article}\\usepackage{tikz}\\begin{document}\n"
    (tmp_path / "marks.tex").write_text(start + format_graph(MIXED, "tikz") + "\\end{document}\n")
    done = subprocess.run(["pdflatex", "-halt-on-error", "marks.tex"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0


def test_causal_learn_reads_our_text_and_we_its_fci(tmp_path):
    read = pytest.importorskip("causallearn.utils.TXT2GeneralGraph").txt2generalgraph
    from causallearn.search.ConstraintBased.FCI import fci

    pag = parse_graph("X1 o-> X3 <-o X2; X3 -> X4")
    for graph in (pag, parse_graph("a <-> b o-o c")):
        (tmp_path / "graph.txt").write_text(format_graph(graph, "tetrad"))
        assert as_graph(read(str(tmp_path / "graph.txt"))) == graph
    data = np.random.default_rng(0).normal(size=(2000, 4))
    data[:, 2] += data[:, 0] + data[:, 1]
    data[:, 3] += data[:, 2]
    result = fci(data, alpha=0.01, show_progress=False)
    assert as_graph(result) == parse_graph(str(result[0])) == pag
    assert as_graph(result).declared_kind == "pag"
    assert sidviz.shd(pag, result[0].graph) == 0


def test_pcalg_marks_and_their_likeness_to_causal_learns():
    graph = parse_graph(",a,b,c\na,0,2,0\nb,1,0,2\nc,0,3,0")
    assert graph == parse_graph("a o-> b -> c")
    assert any("Check that coding" in note for note in parse_graph("0,2,0\n1,0,1\n0,1,0").notes)


def test_a_declared_kind_is_used_and_written():
    mag = parse_graph("mag { x -> y }")
    assert classify(mag).kind is classify(parse_graph(format_graph(mag, "dagitty"))).kind is Kind.MAG
    assert classify(parse_graph("dag mag { x <-> y }")).kind is Kind.ADMG
    assert classify(parse_graph("mag { x -> y <-> z }", other_edges="drop")).kind is Kind.DAG


@pytest.mark.parametrize(
    ("text", "words"),
    [("a <-> b -- c", "how PC marks"), ("a o-> b; a -> b", "two different"), ("a -> b -> a", "each way")],
)
def test_edges_of_no_one_kind_need_a_choice(text, words):
    with pytest.raises(OtherEdges, match=words):
        parse_graph(text)
    assert not parse_graph(text, other_edges="drop").marked


def test_choices_apply_to_a_graph_that_is_already_read():
    assert as_graph(MIXED, threshold=0.1) == MIXED
    assert as_graph(BOW, other_edges="undirected") == Graph("xy", ["yx"])


def test_edges_with_networkx_attributes_keep_their_marks():
    edges = nx.DiGraph([("a", "b", {"mark": "o->"}), ("b", "c", {})]).edges(data=True)
    assert as_graph(edges) == as_graph(list(edges)) == parse_graph("a o-> b -> c")


def test_an_arrow_beside_a_bidirected_edge_is_no_repeated_row():
    text = "from,to,mark\nx,y,directed\nx,y,<->\n"
    assert not parse_graph(text).notes
    assert parse_graph(text + "x,y,->").notes == ("1 repeated row counted once.",)


@pytest.mark.parametrize("seed", range(10))
def test_node_defaults_hide_the_nodes_that_graphviz_gives_them_to(seed):
    dot, rng = require_tool("dot"), random.Random(seed)

    def statements(depth):
        for _ in range(5):
            a, b = sorted(rng.sample("abcdefghijklmnop", 2))
            value = rng.choice(["true", "true", "false"])
            yield rng.choice([f"node [latent={value}]", f"{a} -> {b}", a, f"{b} [latent={value}]"])
            if depth and rng.random() < 0.4:
                yield f"{rng.choice(['', 'subgraph s'])} {{ {'; '.join(statements(depth - 1))} }}"

    text = f"digraph {{ z; {'; '.join(statements(2))} }}"
    drawn = subprocess.check_output([dot, "-Tjson"], input=text, text=True)
    nodes = [each for each in json.loads(drawn)["objects"] if "pos" in each]
    hidden = {node["name"] for node in nodes if node.get("latent") == "true"}
    assert set(parse_graph(text).hidden) == hidden


def test_a_node_from_before_a_default_as_graphviz_writes_it():
    text = "digraph { a; node [latent=true]; u -> a }"
    canon = subprocess.check_output([require_tool("dot"), "-Tcanon"], input=text, text=True)
    assert parse_graph(canon).hidden == parse_graph("digraph { u [latent] u -> a }").hidden == ("u",)


@pytest.mark.parametrize("scope", ['for="node"', 'for="all"', ""])
def test_the_default_of_a_graphml_key(scope):
    text = f"""<graphml><key id="l" {scope} attr.name="latent"><default>true</default></key>
    <key id="n" for="node" attr.name="name"><default>unnamed</default></key>
    <key id="t" {scope.replace("node", "edge")} attr.name="type"><default>undirected</default></key>
    <graph><node id="u"/><node id="a"><data key="l">false</data></node><edge source="u" target="a"/></graph>
    </graphml>"""
    assert parse_graph(text) == parse_graph("u [latent] -- a")
    assert not parse_graph(text.replace("<default>true", "<default>")).hidden


@pytest.mark.parametrize("seed", range(5))
def test_gexf_as_networkx_writes_it(seed):
    network = nx.gn_graph(8, seed=seed)
    for graph in (network, network.to_undirected(), parse_graph("u [latent] -> a -- b; c").to_networkx()):
        assert parse_graph("\n".join(nx.generate_gexf(graph))) == as_graph(graph)
    network = nx.DiGraph([(0, 1, {"type": "undirected", "weight": 0.9}), (1, 2, {"weight": 0.1})])
    nx.set_node_attributes(network, dict(enumerate("abc")), "label")
    assert parse_graph("\n".join(nx.generate_gexf(network)), threshold=0.5) == parse_graph("a -- b; c")
