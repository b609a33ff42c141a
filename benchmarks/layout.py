"""Crossings beside Graphviz dot's, and layout times. Run with `python -m benchmarks.layout [FILE ...]`.

Each file is a network to lay out, in any format that sidviz reads. Graphviz must be installed.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import sidviz
from benchmarks.engine import timed, with_edges
from sidviz.figures.layout import around, layered
from sidviz.figures.layout.geometry import RADIUS, bends, half_width, skeleton
from sidviz.figures.layout.large import crossings
from sidviz.formats.common.matrices import plain_graph
from sidviz.graph import Graph
from sidviz.graph.edit import with_nodes


def random_graph(nodes: int, edges: int, seed: int = 0) -> Graph:
    return plain_graph(with_edges(np.random.default_rng(seed), nodes, edges))


def by_dot(graph: Graph) -> np.ndarray:
    """Where dot puts nodes of the same sizes as ours."""
    lines = [f"{k} [width={half_width(n) / 36}, height={RADIUS / 36}]" for k, n in enumerate(graph.nodes)]
    lines += [f"{a} -> {b}" for a, b in graph.arrows.tolist()]
    source = "digraph {" + ";".join(lines) + "}"
    plain = subprocess.run(
        ["dot", "-Tplain"], input=source, capture_output=True, text=True, check=True
    ).stdout
    return 72 * np.array([line.split()[2:4] for line in plain.splitlines() if line.startswith("node")], float)


def against_dot(graphs: dict[str, Graph]) -> None:
    totals = np.zeros(2, dtype=int)
    for name, graph in graphs.items():
        seconds, positions = timed(layered, graph, graph, repeats=1)
        drawings = np.array(positions, dtype=float), by_dot(graph)
        ours, dots = (crossings(points, graph.arrows) for points in drawings)
        totals += ours, dots
        sizes = ["{:.0f} x {:.0f}".format(*np.ptp(points, axis=0)) for points in drawings]
        ratio = f"{ours / dots:.2f}" if dots else "none"
        print(f"{name}: {ours} crossings, dot {dots}, ratio {ratio}", end="; ")
        print(f"{sizes[0]} units, dot {sizes[1]}; {seconds:.2f} s")
    print(f"Together: {totals[0]}, dot {totals[1]}, ratio {totals[0] / max(1, totals[1]):.2f}\n")


def whole_times() -> None:
    for nodes, edges in ((40, 60), (150, 225), (150, 450), (150, 1200), (2000, 10_000), (2000, 600_000)):
        graph = random_graph(nodes, edges)
        seconds, positions = timed(layered, graph, graph, repeats=1)
        line = f"{nodes} nodes, {edges} edges: layout {seconds:.2f} s"
        if nodes <= 150:
            line += f", bends {1000 * timed(bends, graph.nodes, positions, skeleton(graph))[0]:.1f} ms"
        print(line)


def pair_times() -> None:
    true = random_graph(40, 60)
    estimate = Graph.build(true.nodes, np.random.default_rng(0).permutation(true.arrows)[15:])
    comparison, times = sidviz.compare(true, estimate), []

    def draw(true: Graph, estimate: Graph, path: range) -> None:
        bends(true.nodes, around(true, estimate, path), skeleton(true, estimate))

    for explanation in (comparison.explain(a, b) for a in true.nodes for b in true.nodes if a != b):
        if explanation.offences:
            path = explanation.paths[0]
            names = list(dict.fromkeys([*path, *explanation.adjustment_set, *(explanation.valid_set or ())]))
            part = with_nodes(true, names), with_nodes(estimate, names)
            times.append(1000 * timed(draw, *part, range(len(path)), repeats=1)[0])
    print(f"{len(times)} wrong pairs of 40 nodes: layout and bends, median {np.median(times):.1f} ms")


if __name__ == "__main__":
    if shutil.which("dot"):
        if files := [Path(name) for name in sys.argv[1:]]:
            against_dot({file.stem: sidviz.read_graph(file) for file in files})
        sizes = ((30, 45), (60, 90), (100, 150), (150, 225))
        against_dot({f"Random, {nodes} nodes": random_graph(nodes, edges) for nodes, edges in sizes})
    else:
        print("Graphviz is not installed, so crossings are not compared.")
    whole_times()
    pair_times()
