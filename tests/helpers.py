"""Graphs and files that several test modules and the benchmarks use."""

import csv
import re
from pathlib import Path

import gadjid
import networkx as nx
import numpy as np
import pytest

from sidviz import Graph

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
REAL = SHARED / "real-files"
ALARM = REAL / "bif/alarm.bif", REAL / "causallearn/alarm_pc.txt"
HEPAR2 = REAL / "tetrad/hepar2_true_dag.txt", REAL / "causallearn/hepar2_pc_cyclic.txt"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder ../shared is absent")

_FAN = [(x, y) for x in ("X1", "X2") for y in ("Y1", "Y2", "Y3")]
G = Graph(directed=[("X1", "X2"), *_FAN])
H1 = Graph(directed=[("X1", "X2"), ("Y1", "Y2"), *_FAN])
H2 = Graph(directed=[("X2", "X1"), *_FAN])

ODD_NAMES = ["<b>x</b>", "![](x)", "$a$", "p44/42", "007", "Größe"]


def table_rows(path, delimiter="\t"):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter=delimiter)) if path.exists() else []


def random_matrix(rng, size, probability):
    order = rng.permutation(size)
    return np.triu(rng.random((size, size)) < probability, 1).astype(np.int8)[np.ix_(order, order)]


def random_chordal(rng, size, clique):
    """A connected chordal graph with cliques of at most that many nodes, as a symmetric matrix."""
    matrix = np.zeros((size, size), dtype=np.int8)
    cliques = [[0]]
    for node in range(1, size):
        base = cliques[rng.integers(len(cliques))]
        joined = list(rng.permutation(base)[: max(rng.integers(1, clique, 2))])
        matrix[node, joined] = matrix[joined, node] = 1
        cliques.append([*joined, node])
    order = rng.permutation(size)
    return matrix[np.ix_(order, order)]


def gadjid_sid(true, estimate):
    true, estimate = (np.ascontiguousarray(matrix, dtype=np.int8) for matrix in (true, estimate))
    return gadjid.sid(true, estimate, edge_direction="from row to column")[1]


def gadjid_aid(true, estimate, adjustment):
    distance = {"parents": gadjid.parent_aid, "ancestors": gadjid.ancestor_aid, "optimal": gadjid.oset_aid}
    coded = (np.ascontiguousarray(matrix + (matrix & matrix.T), dtype=np.int8) for matrix in (true, estimate))
    return distance[adjustment](*coded, edge_direction="from row to column")[1]


def listed_class(cpdag):
    """Every DAG of a CPDAG matrix, from the cliquepicking package."""
    cliquepicking = pytest.importorskip("cliquepicking")
    size = len(cpdag)
    # The package panics on a graph that is a single clique, so it gets one more arrow, apart from the rest.
    cells = [*map(tuple, np.argwhere(cpdag).tolist()), (size, size + 1)]
    for edges in cliquepicking.mec_list_dags(cells):
        dag = np.zeros((size + 2, size + 2), dtype=np.int8)
        dag[tuple(zip(*edges))] = 1
        yield dag[:size, :size]


RTL_NAMES = ["גיל", "עישון 2", "سرطان", "לחץ (דם)", "وزن"]


def bare_rtl(text):
    """The Hebrew and Arabic letters that are not inside an isolate of their own name."""
    isolates = re.findall("\u2068([^\u2069]*)\u2069", text)
    shared = "".join(inside for inside in isolates if re.search("[→←↔]|->|<-", inside))
    return re.findall("[\u0590-\u08ff]+", re.sub("\u2068[^\u2069]*\u2069", "", text) + shared)


def damaged(true, seed, share=0.25):
    """A DAG like an estimator's: a share of the edges are dropped or turned round, and a few are added."""
    rng, matrix = np.random.default_rng(seed), true.to_numpy()
    changes = [(b, a) for a, b in rng.permutation(np.argwhere(matrix))[: round(share * true.edge_count)]]
    changes += [rng.choice(true.size, 2, replace=False) for _ in range(len(changes) // 3)]
    graph = nx.DiGraph(matrix)
    for number, (a, b) in enumerate(changes):
        graph.remove_edges_from([(b, a)])
        if number % 3 and not nx.has_path(graph, b, a):
            graph.add_edge(a, b)
    return Graph(true.nodes, map(true.names, graph.edges))
