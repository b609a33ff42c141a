"""Reading files. Run with `python -m benchmarks.reading [dense | FORMAT ...]`, on Linux."""

import json
import subprocess
import sys
import tempfile
from functools import partial

import networkx as nx
import numpy as np

import sidviz
from benchmarks.engine import timed, with_edges
from sidviz.formats.common.matrices import plain_graph


def files(nodes: int, edges: int) -> dict[str, str]:
    graph = plain_graph(with_edges(np.random.default_rng(0), nodes, edges))
    families = list(zip(graph.nodes, map(graph.names, graph.parents)))
    written = ("arrows", "matrix", "edge-list", "dot", "dagitty", "tetrad", "graphml")
    return {name: sidviz.format_graph(graph, name) for name in written} | {
        "gml": "\n".join(nx.generate_gml(graph.to_networkx())),
        "node-link": json.dumps(nx.node_link_data(graph.to_networkx(), edges="edges")),
        "model-string": "".join(
            f"[{node}{'|' * bool(parents)}{':'.join(parents)}]" for node, parents in families
        ),
        "bif": "".join(
            f"variable {n} {{}}\nprobability ( {n} | {', '.join(ps)} ) {{}}\n" for n, ps in families
        ),
        "net": "net {}\n"
        + "".join(f"node {n} {{}}\npotential ( {n} | {' '.join(ps)} ) {{}}\n" for n, ps in families),
        "dsc": 'belief network "x"\n'
        + "".join(f"node {n} {{}}\nprobability ( {n} | {', '.join(ps)} ) {{}}\n" for n, ps in families),
        "xdsl": "<smile><nodes>"
        + "".join(f'<cpt id="{n}"><parents>{" ".join(ps)}</parents></cpt>' for n, ps in families)
        + "</nodes></smile>",
        "xmlbif": "<BIF><NETWORK>"
        + "".join(
            f"<VARIABLE><NAME>{n}</NAME></VARIABLE><DEFINITION><FOR>{n}</FOR>"
            + "".join(f"<GIVEN>{parent}</GIVEN>" for parent in ps)
            + "</DEFINITION>"
            for n, ps in families
        )
        + "</NETWORK></BIF>",
        "sif": "".join(f"n{a}\tpd\tn{b}\n" for a, b in graph.directed),
        "mermaid": "graph TD\n" + "".join(f"{a} --> {b}\n" for a, b in graph.directed),
        "adjacency-json": json.dumps(nx.adjacency_data(graph.to_networkx())),
        "mtx": f"%%MatrixMarket matrix coordinate pattern general\n{nodes} {nodes} {edges}\n"
        + "".join(f"{a + 1} {b + 1}\n" for a, b in graph.arrows),
    }


def dense() -> None:
    """5,000 nodes with a weight in nearly every cell. Each reader runs in a process of its own."""
    rng = np.random.default_rng(0)
    weights = rng.normal(0, 0.05, (5000, 5000)) + with_edges(rng, 5000, 10_000)
    with tempfile.TemporaryDirectory() as folder:
        names = ",".join(f"x{k}" for k in range(5000))
        for name, header, matrix in (
            ("bare", "", weights),
            ("named", names, weights),
            ("full", "", np.triu(weights, 1)),
        ):
            np.savetxt(f"{folder}/{name}", matrix, "%.3f", ",", header=header, comments="")
        np.save(f"{folder}/array.npy", weights)
        for call in (
            "np.loadtxt('bare', delimiter=',')",
            "sidviz.read_graph('bare', threshold=0.3)",
            "sidviz.read_graph('named', threshold=0.3)",
            "sidviz.read_graph('bare', threshold='acyclic')",
            "sidviz.read_graph('full')",
            "sidviz.as_graph(np.load('array.npy'), threshold=0.3)",
        ):
            script = f"import numpy as np, sidviz; {call}; print(open('/proc/self/status').read())"
            seconds, status = timed(
                partial(subprocess.check_output, cwd=folder, text=True),
                [sys.executable, "-c", script],
                repeats=1,
            )
            print(f"{call}: {seconds:.1f} s, {int(status.partition('VmHWM:')[2].split()[0]) >> 10} MB")


def main() -> None:
    if sys.argv[1:] in ([], ["dense"]):
        dense()
    if sys.argv[1:] != ["dense"]:
        by_size()


def by_size() -> None:
    small, large = files(1000, 20_000), files(3162, 200_000)
    for name in sys.argv[1:] or small:
        quick, slow = (timed(sidviz.parse_graph, each[name], repeats=3)[0] for each in (small, large))
        size = len(large[name])
        print(
            f"{name}: {size / len(small[name]):.1f}x the size takes {slow / quick:.1f}x the time "
            f"({size / 1e6:.1f} MB in {slow:.1f} s)"
        )


if __name__ == "__main__":
    main()
