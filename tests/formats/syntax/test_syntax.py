"""Typed and printed syntax is understood or refused, and never becomes a name."""

import json
import random

import pytest

from sidviz import Graph, GraphError, parse_graph
from sidviz.formats.reader import scan

ABC = Graph("abc", [("a", "b"), ("b", "c")])
MIXED = Graph("abc", [("a", "b")], [("b", "c")])

LINES = [
    *(f"{bullet} {{}} -> {{}}" for bullet in ("-", "*", "+", "•", "1.", "2)", "(3)", "[4]", ">", "a)", "–")),
    *(
        f"{{}} -> {{}}{tail}"
        for tail in (
            *(" 0.8", " (0.8)", "(0.8)", " [0.8]", ": 0.8", " = -1.5", " 85%", " (85 %)", " 3", " 2.5", "."),
            *(" (p=0.01)", " (p < 0.05)", " (lag 1)", " (weight: 2)", " 1e-3", " dd nl", " (+)", " 0.4**"),
            *(" [weight=0.8];", '[label="x, y", color=red]', " [no edge]:0.1;[a --> b]:0.9;"),
        )
    ),
    "‘{}’ -> ‘{}’",
]
HUGIN = """net { } % potential (a | c)
discrete node a { label = "node x {"; }
continuous node b { }
node c { }
potential (a |) { } potential (b | a) { data = ((1 2)); } potential (c | b) { }"""
CHAINS = [
    *(f"{line.format('a', 'b')}\n{line.format('b', 'c')}" for line in LINES),
    "My graph:\na -> b\nb -> c",
    "**Edges**\n-----\na -> b\nb -> c",
    "Nodes: a, b, c\nEdges: a -> b, b -> c",
    "{a} -> {b} -> c",
    "1 a -> b (0.8)\n2 b -> c (0.3)",
    "- [x] a -> b 0.8 0.01\n- [ ] b -> c (weight=0.8 p=0.1)",
    "A[a] --> B[b]\nB --> C[c]",
    "A(a) -->|yes| B{b}\nB -.-> c",
    '```mermaid\nflowchart LR\n %% c --> a\n subgraph one\n x["a"] -- so --> b((b))\n end\n b ==> c\n```',
    "graph TD;a-->b;b-->c;\nstyle a fill:#f9f",
    "---\ntitle: T\n---\ngraph LR\na --> b --> c",
    "dag farm { a -> b -> c }",
    "/* dag { c -> a } */ dag { a -> b -> c }",
    '// digraph { c -> a }\ndigraph /* new */ "G" { "" + "a" -> b -> c }',
    'model = CausalModel(graph="digraph { a -> b; b -> c }")',
    'digraph { a -> b -> c [label="dag {"] }',
    "a pd b\nb pd c",
    "a\tactivates\tb\nb\tinhibits\tc\nc",
    HUGIN,
    'belief network "x"\nnode a {}\nnode b {}\nnode c {}\n'
    "probability (a) {}\nprobability (b | a) {}\nprobability (c | b) {}",
    '<smile><nodes><cpt id="a"/><noisymax id="b"><parents>a</parents></noisymax>'
    '<deterministic id="c"><parents>b</parents></deterministic></nodes></smile>',
    '<?xml version="1.0"?><!DOCTYPE BIF [<!ELEMENT BIF (NETWORK)*>]><BIF><NETWORK>'
    + "".join(f"<VARIABLE><NAME> {name} </NAME></VARIABLE>" for name in "abc")
    + "".join(f"<DEFINITION><FOR>{b}</FOR><GIVEN>{a}</GIVEN></DEFINITION>" for a, b in ABC.directed)
    + "</NETWORK></BIF>",
    '{"nodes": ["a", "b", "c"], "edges": [["a", "b"], ["b", "c"]]}',
    '{"graph": {"arcs": [{"from": "a", "to": "b"}, ["b", "c", 0]]}}',
    '[{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]',
    '{"a": ["b"], "b": ["c"]}',
]


def graphml(*edges):
    keys = "".join(
        f'<key id="{key}" attr.name="{key}"/>' for key in {key for *_, data in edges for key in data}
    )
    body = "".join(
        f'<edge source="{a}" target="{b}">'
        + "".join(f'<data key="{key}">{value.replace("<", "&lt;")}</data>' for key, value in data.items())
        + "</edge>"
        for a, b, data in edges
    )
    return f'<graphml>{keys}<graph><node id="a"/><node id="b"/><node id="c"/>{body}</graph></graphml>'


def gml(*edges):
    body = "".join(
        f'edge [ source "{a}" target "{b}" ' + "".join(f'{k} "{v}" ' for k, v in data.items()) + "]\n"
        for a, b, data in edges
    )
    return f'graph [ directed 1 node [ id "a" ] node [ id "b" ] node [ id "c" ]\n{body}]'


def node_link(*edges):
    return json.dumps({"nodes": list("abc"), "edges": [{"source": a, "target": b} | d for a, b, d in edges]})


WRITERS = [graphml, gml, node_link]
MARKED = [
    [("a", "b", {"type": "directed"}), ("b", "c", {"type": "undirected"})],
    [("b", "a", {"edge_type": "<--"}), ("b", "c", {"edge_type": "---"})],
    [("a", "b", {"directed": "true"}), ("b", "c", {"directed": "false"})],
    [("b", "a", {"endpoint1": "ARROW", "endpoint2": "TAIL"}), ("b", "c", {"arrowhead": "none"})],
]


@pytest.mark.parametrize("text", CHAINS, ids=lambda text: ascii(text)[:40])
def test_one_chain_in_much_syntax(text):
    assert parse_graph(text) == ABC


@pytest.mark.parametrize(
    "name",
    [
        "rain (mm)",
        "f(x)",
        "yield[2]",
        "IL-6",
        "(Intercept)",
        "[Ca]",
        "sex=male",
        "Sales & Marketing",
        "gene 2",
        "PM 2.5",
        "X_{t-1}",
        "x[t]",
        "X1:1",
        "CD4+",
        "a/b",
        "5%",
    ],
)
@pytest.mark.parametrize("symbol", ["->", "-->"])
def test_real_names_stay(name, symbol):
    graph = parse_graph(f"{name} {symbol} a\nb {symbol} {name}")
    assert graph.directed and set(graph.nodes) == {name, "a", "b"}
    assert name in parse_graph(f"a {symbol} b\nb {symbol} {name}").nodes


def test_groups_weights_and_lone_names():
    assert parse_graph("a -> {b c}") == parse_graph("a -> {b, c}") == parse_graph("a -> b; a -> c")
    assert parse_graph("a -> b (90%)\nb -> c (10%)", threshold=0.5).directed == (("a", "b"),)
    assert parse_graph("a -> b 0\nb -> c 1") == ABC
    assert parse_graph("x -> gene 1\nx -> gene 2").nodes == ("x", "gene 1", "gene 2")
    assert "“b (strong)”" in parse_graph("a -> b (strong)\nb -> c").notes[0]
    assert parse_graph("a; b") == Graph("ab")
    assert parse_graph("a;b\nb;c") == ABC


@pytest.mark.parametrize(
    "text",
    [
        "u [latent]\nu -> a",
        "u [latent] -> a",
        "dag { u [latent] u -> a }",
        'digraph { u [observed="no"]; u -> a }',
        "Graph Nodes:\n(u);[a]\n\nGraph Edges:\n1. u --> a",
        '{"nodes": [{"id": "u", "latent": true}, "a"], "edges": [["u", "a"]]}',
    ],
)
def test_latent_nodes_are_recorded(text):
    found = scan(text)
    assert (found.nodes, found.hidden) == (["u", "a"], ["u"])
    assert sum("Latent" in note for note in found.graph().notes) == 1


@pytest.mark.parametrize("write", WRITERS)
def test_marks_in_attributes(write):
    for edges in MARKED:
        assert parse_graph(write(*edges)) == MIXED
    for data, symbol in (
        ({"type": "bidirected"}, "<->"),
        ({"label": "o->"}, "o->"),
        ({"source_mark": "circle"}, "o->"),
    ):
        assert parse_graph(write(("a", "b", data))).marked == (("a", symbol, "b"),)
    with pytest.raises(GraphError, match="“star”"):
        parse_graph(write(("a", "b", {"targetEndpoint": "star"})))
    assert any("“odd”" in note for note in parse_graph(write(("a", "b", {"type": "odd"}))).notes)


def test_arrowheads_in_the_gml_of_yed():
    text = """graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "b" ] node [ id 2 label "c" ]
    edge [ source 1 target 0 graphics [ sourceArrow "standard" ] ]
    edge [ source 1 target 2 graphics [ fill "#000000" ] ] ]"""
    assert parse_graph(text) == MIXED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Truth:\na -> b\nEstimate:\nb -> c", "second graph"),
        ("digraph { a -> b }\nand then\ndag { b -> a }", "second graph"),
        ("graph TD\na --> b\ngraph TD\nb --> a", "2 graphs"),
        (gml() + "\n" + gml(), "2 graphs"),
        (graphml() + graphml(), "several graphs"),
        (node_link() + "\n" + node_link(), "second graph"),
        (f'{{"true": {node_link()}, "estimate": {node_link()}}}', "2 graphs"),
        (HUGIN + "\nnet {}", "2 graphs"),
        ("Edges\na -> b", "title"),
        ("Result: a -> b", "more than a name"),
        ("`a -> b`", "more than a name"),
        ("(a -> b)", "more than a name"),
        ("[a -> b, b -> c]", "more than a name"),
        ("a -[0.8]-> b", "more than a name"),
        ("a @-> b", "more than a name"),
        ("a -> b\nb -.-> c", "more than a name"),
        ("a -/-> b", "more than a name"),
        ("a o->b", "both sides"),
        ("a o--b", "both sides"),
        ("a --0.8--> b", "inside an arrow"),
        ("[a] -> [b]", "brackets"),
        ("a + b -> c\na -> b", "several nodes"),
        ("A[rain] -> B[soil]\nB -> c", "label"),
        ("a -> b\tstrong", "a tab"),
        ('{"source": ["a"], "target": ["b"]}', "needs a list"),
        ("a -> b }", "more than a name"),
        ("a -> b; 0.8", "no arrow"),
        ('"a -> b"', "Remove the quotes"),
        ("results/graph.csv", "no arrow"),
        ("# a -> b", "no graph"),
        ("rankdir=LR\na -> b", "no arrow"),
        ('a [label="x"]\na -> b', "DOT"),
        ("digraph { a -> IL-6 }", "quotes"),
        ("digraph G [a -> b]", "DOT"),
        ("y ~ a + b", "formula"),
        ("model <- '\n  y ~ a\n'", "formula"),
        ("dagify(y ~ x, x ~ z)", "formula"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1", "LFS"),
        ("<!DOCTYPE html>\n<html><pre>\ndigraph { a -> b }</pre></html>", "web page"),
        ('<?xml version="1.0"?>\n<gexf version="1.2"/>', "GEXF"),
        ("*Vertices 2\n1 a\n2 b\n*Arcs\n1 2", "Pajek"),
        ("nodes:\n  - a\n  - b", "YAML"),
        ('{"cells": [], "nbformat": 4}', "notebook"),
        ("import networkx as nx\ng = nx.DiGraph()", "program"),
        (b"RDX3\nX\n\0\0", "R data"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (b"PAR1\x15\0", "Parquet"),
        (b"\x89HDF\r\n", "HDF5"),
        ('<!DOCTYPE smile [<!ENTITY e "x">]><smile>&e;</smile>', "entities"),
        ('<!DOCTYPE BIF [<!ENTITY e "x">]><BIF>&e;</BIF>', "entities"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(GraphError, match=cause):
        parse_graph(content)


def test_mangled_syntax_gives_a_graph_or_a_graph_error():
    rng = random.Random(0)
    samples = CHAINS + [write(*edges) for write in WRITERS for edges in MARKED]
    junk = ["", "\n", "nan", "1e999", "-->", *",\"' -[]{}()<>|&:;%\t"]
    outcomes = set()
    for _ in range(3000):
        text = rng.choice(samples)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = (
                text[:at] + rng.choice([*junk, text[at // 2 : at]]) + text[at + rng.choice([0, 1, 5, 999]) :]
            )
        try:
            outcomes.add(type(parse_graph(text)))
        except GraphError:
            outcomes.add(GraphError)
    assert outcomes == {Graph, GraphError}


def test_two_graphs_under_markdown_headings_and_a_possible_link_text_are_named():
    with pytest.raises(GraphError, match="both a truth and an estimate"):
        parse_graph("## Truth\na -> b\n## Estimate\nb -> c")
    assert "“yes” was read as a node" in parse_graph("a -- yes --> b").notes[0]


@pytest.mark.parametrize(
    "link", ["--yes-->", "-- yes-->", "--0.5 -->", "-- -0.5 -->", '--"so"-->', "==yes==>", "-.yes.->"]
)
def test_the_text_on_a_mermaid_link_is_no_node(link):
    assert parse_graph(f"graph TD\na{link}b {link} c") == ABC
    assert parse_graph(f"graph TD\na {link} b--maybe---c") == MIXED


@pytest.mark.parametrize("text", ["a --yes--> b", "a--yes-->b", "A[rain] --yes --> B[soil]"])
def test_a_possible_link_text_is_named_without_spaces_too(text):
    assert "“yes” was read as a node" in " ".join(parse_graph(text).notes)


@pytest.mark.parametrize("link", ["-->", "---", "<--", "--o", "o--"])
def test_a_node_between_two_whole_links_is_no_link_text(link):
    assert not parse_graph(f"a {link} b --> c").notes


@pytest.mark.parametrize(("link", "symbol"), [("<-->", "<->"), ("o--o", "o-o")])
def test_a_mermaid_node_may_be_named_like_a_keyword(link, symbol):
    assert parse_graph(f"graph TD\nclass {link} b\nclass b wide") == parse_graph(f"class {symbol} b")


def test_attributes_belong_to_the_edge_before_them():
    assert parse_graph("c -> b [dir=none] <- a") == MIXED
    for text in ("a -> b [weight=0.9] -> c [weight=0.1]", "a -> b 0.9\nb -> c 0.1 [color=red]"):
        assert parse_graph(text, threshold=0.5).directed == (("a", "b"),)
    assert parse_graph("a -> b -> c [dir=none]") == parse_graph("a -- b -- c")


def test_a_name_may_be_or_end_in_an_o():
    assert parse_graph("o->a -> o-ring; type o -> a").nodes == ("o", "a", "o-ring", "type o")
