"""Reading time against file size. Run with `python -m benchmarks.reading [FORMAT ...]`."""

import json
import sys

import networkx as nx
import numpy as np

import sidviz
from benchmarks.engine import timed, with_edges
from sidviz.formats.common.matrices import as_graph


def files(nodes: int, edges: int) -> dict[str, str]:
    graph = as_graph(with_edges(np.random.default_rng(0), nodes, edges))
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


def main() -> None:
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
