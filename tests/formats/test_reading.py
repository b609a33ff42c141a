import io
import json
import pickle
import random
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from sidviz import Graph, GraphError, format_graph, parse_graph, read_graph
from sidviz.formats.reader import scan
from tests.helpers import ODD_NAMES, ROOT, random_matrix

ABC = Graph("abc", [("a", "b"), ("b", "c")])
NUMBERED = Graph("012", [("0", "1"), ("1", "2")])
CHAIN = np.eye(3, k=1)
READABLE = ["arrows", "matrix", "edge-list", "dot", "dagitty", "tetrad", "graphml"]


def saved(write, *args, **options):
    buffer = io.BytesIO()
    write(buffer, *args, **options)
    return buffer.getvalue()


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book.save)


NAMED = [
    "a -> b -> c",
    "c <- b <- a  # a comment",
    "a->b; b-->c",
    "a → b, b → c",
    "'a' -> “b”\n\"b\" -> c\na",
    ",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0",
    "name,a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0",
    ",a,b,c\nc,0,0,0\na,0,1,0\nb,0,0,1",
    ",a,b,c\n0,0,1,0\n1,0,0,1\n2,0,0,0",
    "a,b,c\n0,1,0\n0,0,1\n0,0,0",
    "a,b,c,\n0,1,0,\n0,0,1,\n0,0,0,",
    "a,0,1,0\nb,0,0,1\nc,0,0,0",
    ",a,b,c\na,,1,\nb,,,1\nc,,,",
    "a\tb\tc\nFALSE\tTRUE\tFALSE\nFALSE\tFALSE\tTRUE\nFALSE\tFALSE\tFALSE",
    "Run 2 -- final;;;\n\n;a;b;c\na;0;0,5;0\n;;;\nb;0;0;-1,25\nc; 0 ;0;0\n",
    "sep=;\na;b;c\n0;1;0\n0;0;1\n0;0;0",
    "My adjacency matrix of today\n  a b c\na 0 0,5 0\nb 0 0 1,5\nc 0 0 0",
    "a b c\n0 -1 0\n1 0 -1\n0 1 0",
    "a,b\nb,c",
    "a b 0.5\nb c -2\nc a 0",
    "a b {}\nb c {}",
    "a b {'weight': 0.5}\nb c {'weight': 2}",
    "a -> b 0.5\nb -> c 0.7",
    "1. a --> b\n2. b --> c",
    "to,from\nb,a\nc,b",
    "Edges of run 3\nSource;Target;Weight\na;b;0,5\nb;c;1",
    '"from" "to"\n"1" "a" "b"\n"2" "b" "c"',
    '"","V1","V2"\n"1","a","b"\n"2","b","c"',
    "1,a,b\n2,b,c",
    "a,,b\nb,,c",
    "```csv\nfrom,to\na,b\nb,c\n```",
    "ID,Left,Mark,Right,Checked\n1.0,a,->,b,yes\n2.0,b,->,c,no",
    ",A,B,C\na,0,1,0\nb,0,0,1\nc,0,0,0",
    "node1,node2\na,b\nb,c",
    "left,kind,right\na,->,b\nc,<-,b",
    "Graph Nodes:\na,b,c\n\nGraph Edges:\n1. a --> b [a --> b]:0.9;\n2. c <-- b\n",
    "g <- dagitty('dag { a -> b [beta=.2] c <- b }')",
    'strict digraph "G" { /* c -> a */ node [shape=box]; subgraph s { a:n -> b } c -> b [dir=back] }',
    "[c|b][a][b|a]",
    '[1] "[a][b|a][c|b]"',
    'network x {}\nvariable a {}\nvariable b {}\nvariable "c" {}\n// probability ( a | c )\n'
    "probability ( a ) {}\nprobability ( b | a ) {}\nprobability ( c b ) {}",
    "\n".join(nx.generate_gml(ABC.to_networkx())),
    "\n".join(nx.generate_graphml(ABC.to_networkx())),
    json.dumps(nx.node_link_data(ABC.to_networkx(), edges="links")),
    workbook(
        [
            ["Title"],
            [],
            [None, None, *"abc"],
            [None, "a", 0, 1, 0],
            [None, "b", 0, 0, 1],
            [None, "c", 0, 0, 0],
        ]
    ),
    workbook([["from", "to"], ["a", "b"], ["b", "c"]]),
    saved(np.savez, graph=CHAIN, names=list("abc")),
]
UNNAMED = [
    "0,1,0\n0,0,1\n0,0,0",
    "0,1,2\n0,1,0\n0,0,1\n0,0,0",
    ",0,1,2\n0,0,1,0\n1,0,0,1\n2,0,0,0",
    "     [,1] [,2] [,3]\n[1,]    0    1    0\n[2,]    0    0    1\n[3,]    0    0    0",
    "0 1\n1 2",
    "source,target\n0,1\n1,2",
    str(CHAIN),
    json.dumps(CHAIN.tolist(), indent=1),
    saved(np.save, CHAIN),
    saved(np.savez_compressed, CHAIN.astype(bool)),
    saved(scipy.sparse.save_npz, scipy.sparse.csr_array(CHAIN)),
    saved(scipy.io.mmwrite, CHAIN),
    saved(scipy.io.mmwrite, scipy.sparse.coo_array(CHAIN)),
]


def label(content):
    """Parallel workers must agree on a test's name, and the first bytes of an archive hold the time."""
    return "bytes" if isinstance(content, bytes) else ascii(content)[:40]


@pytest.mark.parametrize("content", NAMED + UNNAMED, ids=label)
def test_one_chain_in_many_spellings(content):
    assert parse_graph(content) == (ABC if content in NAMED else NUMBERED)


@pytest.mark.parametrize("format", READABLE)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_line_endings(format, encoding, ending):
    graph = Graph(["Größe", "âge", "c"], [("Größe", "âge")])
    read = parse_graph(format_graph(graph, format).replace("\n", ending).encode(encoding))
    assert read == graph
    assert any("Windows-1252" in note for note in read.notes) == (encoding == "cp1252")


@pytest.mark.parametrize("format", READABLE)
def test_what_is_written_is_read_back(format):
    pool = [
        *ODD_NAMES,
        "a b",
        'say "x"',
        "a->b",
        "a,b;c",
        "=1+1",
        "'=x",
        "-3",
        "#1",
        "\\",
        "o",
        "from",
        "to",
        "0",
    ]
    pool += [
        "1",
        "2",
        "NA",
        "TRUE",
        "node",
        "graph",
        "dag {",
        "Graph Nodes:",
        "[a]",
        "日本",
        "1.",
        "V1",
        "V2",
        "--",
    ]
    rng = np.random.default_rng(0)
    for _ in range(300):
        nodes = rng.permutation(pool)[: rng.integers(1, 7)].tolist()
        edges = [(nodes[a], nodes[b]) for a, b in np.argwhere(random_matrix(rng, len(nodes), 0.4))]
        graph = Graph(nodes, edges[1:], edges[:1])
        read = parse_graph(text := format_graph(graph, format))
        assert read == graph, text
        assert read.nodes == graph.nodes or format == "edge-list"


def test_snippets_keep_names_as_text():
    graph = Graph([*ODD_NAMES, "it's", "a_b%"], [ODD_NAMES[:2]], [ODD_NAMES[2:4]])
    scope = {}
    exec(format_graph(graph, "networkx"), scope)
    assert nx.utils.graphs_equal(scope["graph"], graph.to_networkx())
    assert r"{\$a\$}" in format_graph(graph, "tikz") and r"{a\_b\%}" in format_graph(graph, "tikz")
    assert '"\'=1+1"' in format_graph(Graph(["=1+1"]), "matrix")


def npy_declaring(shape):
    return saved(
        np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )


def zip_of_zeros(buffer):
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("a.npy", bytes(201 * 2**20))


GROUPS = ["{" + " ".join(f"{side}{k}" for k in range(4000)) + "}" for side in "ab"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a -> b\nb ->", "Line 2: a name is missing after ->"),
        ("a -> b\n\nb => c", "Line 3"),
        ('a -> "b', "Line 1: a quote is not closed"),
        ("a -> b, c", "Line 1: a comma"),
        ("My graph\na -> b", "Line 1.*title"),
        ("a > b", "Line 1"),
        ("a -> a", "Self-loop at a"),
        ("a -> b\nb -> a", "a → b → a"),
        ("a -> b\na -- b", "two different edges between a and b"),
        ("a <-> b\nb o-> c -> d -> c", r"1 bidirected edge \(a <-> b\), 1 circle edge \(b o-> c\)"),
        ("1,1,0\n0,0,1\n0,0,0", "Self-loop at 0"),
        ("a,b,a\n0,1,0\n0,0,1\n0,0,0", "Duplicate node names: “a”"),
        ("a,b\n0,nan\n0,0", r"NaN.*\(a, b\)"),
        ("0,,0\n0,0,1\n0,0,0", "Line 1, cell 2 is blank"),
        ("0,1,0\n0,0,1", "not square"),
        ("0,1,0\n0,0\n0,0,0", "not square: line 2"),
        ("0,1,0,0\n0,0,x,0\n0,0,0,0\n0,0,0,0", "Line 2: “x”"),
        (",a,b\nc,0,1\nd,0,0", "row names and the column names differ"),
        ("x,y,z\n" + "0.1,2.5,-1\n0.7,1.5,3\n" * 50, "data table"),
        ("x,y,z\n" + "0,1,2\n1,1,0\n" * 50, "data table"),
        ("x,y,z\n" + "yes,no,no\nno,no,yes\n" * 50, "data table"),
        ("smokes,cancer\n" + "yes,no\nno,yes\n" * 50, "data table"),
        ("from,to,weight\na,b,NaN", "Line 2.*NaN"),
        ("Graph Nodes:\na;b\n\nGraph Edges:\n1. a --> c", "Line 5: “c”"),
        ("digraph {\na -> \n}", "Line 3"),
        ("", "empty"),
        ("a -> b\nдождь -> b".encode("cp1251"), "Line 2.*code page"),
        (pickle.dumps(CHAIN), "pickle"),
        (saved(np.save, np.array([[None]])), "pickle"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY e "x">]><graphml>&e;</graphml>', "entities"),
        ("%%MatrixMarket matrix coordinate pattern general\n99999 99999 0\n", "limit here is 10,000"),
        ("%%MatrixMarket matrix array real general\n9999 9999\n1\n", "declares"),
        (npy_declaring((9000, 9000)), "declares"),
        (saved(zip_of_zeros), "limit is 200 MB"),
        ("digraph {" + " -> ".join(GROUPS) + "}", "more than 5,000,000 edges"),
        ("\n".join(f"n{k}" for k in range(10_001)), "limit here is 10,000"),
    ],
    ids=label,
)
def test_bad_input_names_its_cause(content, message):
    with pytest.raises(GraphError, match=message):
        parse_graph(content)


def test_direction_coding_and_format_can_be_chosen():
    assert parse_graph("0 0 0\n1 0 0\n0 1 0", direction="column-to-row") == NUMBERED
    assert parse_graph("0 2\n0 0").undirected == (("0", "1"),)
    assert parse_graph("0 2\n0 0", coding="weights").directed == (("0", "1"),)
    assert parse_graph("0 1\n2 0", format="edge-list").nodes == ("0", "1", "2")
    assert parse_graph("0 1\n1 0", coding="causal-learn", other_edges="drop") == Graph("01")


def test_names_that_look_alike_are_noted():
    assert "rain / RAIN" in parse_graph("rain -> a\nRAIN -> b").notes[0]
    assert len(parse_graph("caf\u00e9 -> a\ncafe\u0301 -> b").nodes) == 3


def test_thresholds():
    text = "a,b,c\n0,0.9,0\n0.1,0,-0.8\n0.3,0,0"
    assert scan(text).acyclic_threshold == 0.3
    assert parse_graph(text, threshold=0.3) == ABC
    assert not parse_graph(text, threshold=0.29).is_acyclic
    assert parse_graph(text, threshold=0.3).weights.tolist() == [0.9, -0.8]
    assert "not applied" in parse_graph("a -> b", threshold=2).notes[0]


def test_mangled_input_gives_a_graph_or_a_graph_error():
    rng = random.Random(0)
    samples = [each.encode() if isinstance(each, str) else each for each in NAMED + UNNAMED]
    junk = [
        b"",
        b"\n",
        b",",
        b'"',
        b" ",
        b"-",
        b"[",
        b"}",
        b"\xff",
        b"\0",
        b"nan",
        b"1e999",
        b"9" * 30,
        b"<",
        b"\t",
    ]
    outcomes = set()
    for _ in range(6000):
        data = rng.choice(samples)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data = (
                data[:at] + rng.choice([*junk, data[at // 2 : at]]) + data[at + rng.choice([0, 1, 5, 999]) :]
            )
        try:
            outcomes.add(type(parse_graph(data)))
        except GraphError:
            outcomes.add(GraphError)
    assert outcomes == {Graph, GraphError}


def test_sample_files_are_readable():
    paths = [path for path in (ROOT / "assets/samples").iterdir() if path.suffix != ".md"]
    assert len(paths) > 5
    assert {frozenset(read_graph(path).nodes) for path in paths} == {frozenset(read_graph(paths[0]).nodes)}


def test_an_array_of_an_archive_is_chosen_as_a_sheet(tmp_path):
    chain = np.eye(3, k=1)
    np.savez(path := tmp_path / "run.npz", W_start=chain.T, W_final=chain, settings={"lambda": 0.1})
    with pytest.raises(GraphError, match=r"several square matrices \(W_start and W_final\)"):
        read_graph(path)
    for sheet in ("W_final", 1):
        assert (read_graph(path, sheet=sheet).to_numpy() == chain).all()
    with pytest.raises(GraphError, match="The archive has “W_start”"):
        read_graph(path, sheet="W")
    with pytest.raises(GraphError, match="pickled"):
        read_graph(path, sheet="settings")


@pytest.mark.parametrize("seed", range(20))
def test_an_advised_threshold_is_short_and_cuts_what_the_exact_one_does(seed):
    weights = np.random.default_rng(seed).normal(size=(8, 8)) * (1 - np.eye(8))
    found = scan("\n".join(" ".join(map(str, row)) for row in weights))
    advised = found.cycle_advice().remedy["threshold"]
    assert len(str(advised)) < 8 and found.graph(advised) == found.graph("acyclic")
