"""Every export, judged by the program that it is meant for."""

import csv
import io
import json
import re
import subprocess
import sys
import unicodedata
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from sidviz import Graph, GraphError, compare, format_graph, parse_graph
from sidviz.formats.code import snippets
from sidviz.formats.registry import WRITERS
from tests.helpers import ODD_NAMES, RTL_NAMES, G
from tests.tools import require_tool

NAMES = [
    *(
        "TNF-α",
        "IL-6",
        "ηλικία",
        "ΔΩ",
        "naïve",
        "Dvořák",
        "Ca²⁺",
        "CO₂",
        "≥65°",
        "日本",
        "🙂",
        "дождь",
        "Việt",
    ),
    *(
        "a_b%",
        "#1&2",
        "{x^2~}",
        "}",
        "a--b",
        "!`",
        "it's",
        'say "x"',
        '"',
        'a"b',
        "\\",
        "a\\",
        "\\N",
        "a\\nb",
    ),
    *(
        "\\input{x}",
        "^^M",
        "blood pressure",
        "a,b",
        "a;b",
        "a:b",
        "node",
        "Graph",
        "subgraph",
        "strict",
        "-->",
    ),
    *("&amp;", "&lt;\\n", "%1", "NA", "1.", "=1+1"),
    *ODD_NAMES,
    *RTL_NAMES,
]
READABLE = [format for format in WRITERS if format not in ("tikz", "networkx")]


def chain(names):
    """Two undirected edges, then arrows, and a last node without edges."""
    edges = list(pairwise(names[:-1]))
    return Graph(names, edges[2:], edges[:2])


GRAPHS = {
    "dag": G,
    "cpdag": Graph("abcde", ["bd", "cd", "de"], ["ab"]),
    "undirected": Graph("abc", (), ["ab", "bc"]),
    "no edges": Graph("ab"),
    "no nodes": Graph(),
    "names": chain(NAMES),
}
every_graph = pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)


def typeset(folder, pictures, engine="pdflatex", preamble="", order="-raw"):
    """The text of each picture, on a page of its own size. The log must report no missing character."""
    pages = "".join(f"\\shipout\\hbox{{{picture}}}\n" for picture in pictures)
    (folder / "page.tex").write_text(
        f"\\documentclass[a4paper]{{article}}\\usepackage{{tikz}}{preamble}\n"
        f"\\begin{{document}}\n{pages}\\end{{document}}\n",
        encoding="utf-8",
    )
    line = [
        require_tool(engine),
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "page.tex",
    ]
    result = subprocess.run(line, cwd=folder, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout[-1500:]
    assert "Missing character" not in (folder / "page.log").read_text(errors="replace")
    text = subprocess.check_output([require_tool("pdftotext"), order, "page.pdf", "-"], cwd=folder).decode()
    return [re.sub(r"[\s\u202a-\u202e]", "", unicodedata.normalize("NFKC", p)) for p in text.split("\f")[:-1]]


def alone(names):
    return [format_graph(Graph([name]), "tikz") for name in names]


def test_pdflatex_compiles_every_graph(tmp_path):
    extreme = [
        Graph(["W" * 100, *map(str, range(200))]),
        Graph(["🙂" * 5000, "W" * 5000]),
        Graph(["a\n\nb", "\0c"]),
    ]
    pictures = [format_graph(graph, "tikz") for graph in [*GRAPHS.values(), *extreme]]
    pictures.append(snippets.tikz(Graph("ab", ["ab"]), [(-1e6, 1e6), (1e6, -1e6)]))
    pages = typeset(tmp_path, pictures)
    assert len(pages) == len(pictures) and pages[0] == "".join(G.nodes)


def test_pdflatex_compiles_every_character(tmp_path):
    codes = [*range(0x500), *range(0x1D00, 0x2300), *range(0x500, sys.maxunicode, 997)]
    names = ["x" + "".join(map(chr, codes[k : k + 50])) for k in range(0, len(codes), 50)]
    assert len(typeset(tmp_path, alone(names))) == len(names)


def test_pdflatex_shows_the_names(tmp_path):
    shown = {
        name: name for name in ("TNF-α", "IL-6", "βγ", "Größe", "Dvořák", "#1&2%", "a--b", "<b>|{\\}", '"')
    }
    shown |= {
        "Ca²⁺": "Ca2+",
        "x≥±1": "x≥±1",
        "日本": "[U+65E5][U+672C]",
        "a🙂": "a[U+1F642]",
        "אב": "[U+05D0][U+05D1]",
    }
    assert typeset(tmp_path, alone(shown)) == list(shown.values())
    assert ["% Some names" in picture for picture in alone(["日本", "TNF-α"])] == [True, False]


@pytest.mark.parametrize("engine", ["lualatex", "xelatex"])
def test_unicode_engines_set_what_the_font_has(tmp_path, engine):
    pictures = alone(["дождь", "Việt", "לחץ דם", "TNF-α", "日"])
    pages = typeset(tmp_path, pictures, engine, r"\usepackage{fontspec}\setmainfont{DejaVu Sans}", "-layout")
    assert pages == ["дождь", "Việt", "לחץדם", "TNF-α", "[U+65E5]"]


@every_graph
def test_graphviz_draws_the_dot(graph):
    text = format_graph(graph, "dot").encode()
    drawing = json.loads(subprocess.check_output([require_tool("dot"), "-Tjson"], input=text), strict=False)
    labels = [
        "".join(step.get("text", "") for step in node["_ldraw_"]) for node in drawing.get("objects", [])
    ]
    assert labels == list(graph.nodes)
    edges = {True: [], False: []}
    for edge in drawing.get("edges", []):
        assert "_tdraw_" not in edge
        edges["_hdraw_" in edge].append((labels[edge["tail"]], labels[edge["head"]]))
    assert Graph(labels, edges[True], edges[False]) == graph


def cells(graph):
    return {*graph.directed, *graph.undirected, *((b, a) for a, b in graph.undirected)}


@every_graph
def test_networkx_reads_the_graphml_and_runs_the_snippet(graph):
    scope = {}
    exec(format_graph(graph, "networkx"), scope)
    for read in (nx.read_graphml(io.BytesIO(format_graph(graph, "graphml").encode())), scope["graph"]):
        assert (type(read), tuple(read), set(read.edges)) == (nx.DiGraph, graph.nodes, cells(graph))


@pytest.mark.parametrize("kind", [kind for kind in GRAPHS if kind != "no nodes"])
def test_causal_learn_reads_the_tetrad_text(kind, tmp_path):
    reader = pytest.importorskip("causallearn.utils.TXT2GeneralGraph")
    graph = GRAPHS[kind]
    if kind == "names":  # Its reader splits at spaces and semicolons, and knows no quotes.
        graph = chain([name for name in NAMES if not re.search('[ ;]|^"', name)])
    (tmp_path / "graph.txt").write_text(format_graph(graph, "tetrad"), encoding="utf-8")
    read = reader.txt2generalgraph(tmp_path / "graph.txt")
    assert tuple(read.get_node_names()) == graph.nodes
    tails = np.argwhere(read.graph == -1)  # A tail at the row's node.
    assert {(graph.nodes[a], graph.nodes[b]) for a, b in tails} == cells(graph)


@every_graph
def test_pandas_and_csv_read_the_tables(graph):
    guarded = {name: f"'{name}" if name[0] in "=+-@" else name for name in graph.nodes}
    expected = {(guarded[a], guarded[b]) for a, b in cells(graph)}
    text = format_graph(graph, "matrix")
    frame = pd.read_csv(io.StringIO(text), index_col=0, keep_default_na=False)
    assert list(frame.index) == list(frame.columns) == list(guarded.values())
    assert {(frame.index[a], frame.columns[b]) for a, b in np.argwhere(frame.to_numpy())} == expected
    text = format_graph(graph, "edge-list")
    rows = pd.read_csv(io.StringIO(text), keep_default_na=False).to_numpy().tolist()
    assert [["from", "to"], *rows] == list(csv.reader(io.StringIO(text)))
    assert {(a, b) for a, b in rows if b} == expected
    assert {name for row in rows for name in row if name} == set(guarded.values())


@pytest.mark.parametrize("format", READABLE)
def test_awkward_names_come_back(format):
    for graph in [GRAPHS["names"], *(Graph([name]) for name in NAMES), chain(['a"b', 'c"d'])]:
        assert parse_graph(format_graph(graph, format)) == graph


@pytest.mark.parametrize("format", READABLE)
def test_names_from_python_are_written_as_readers_clean_them(format):
    names = ["a\nb -> c", "d\r\ne", "f\0g", "h\x1b[0m", " i\t", "j\u2028k", "l\udce9m", "e\u0301"]
    cleaned = ["a b -> c", "d e", "f g", "h [0m", "i", "j k", "l m", "é"]
    for source in (chain(names), chain(names).to_networkx()):
        assert parse_graph(format_graph(source, format).encode()) == chain(cleaned)


@pytest.mark.parametrize("format", [*READABLE, "tikz"])
def test_names_that_a_file_would_confuse_are_refused(format):
    with pytest.raises(GraphError, match=r"“a\\nb” and “a b” would both be called “a b”"):
        format_graph(Graph(["a\nb", "a b"]), format)
    with pytest.raises(GraphError, match="blank"):
        format_graph(Graph(["\n"]), format)


def test_python_keeps_any_name():
    graph = Graph(directed=[("a\nb", "a b")])
    comparison = compare(graph, Graph(graph.nodes))
    assert comparison.explain("a b", "a\nb").reason == "open_path"
    scope = {}
    exec(format_graph(graph, "networkx"), scope)
    assert tuple(scope["graph"].edges) == graph.directed
