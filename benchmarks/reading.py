"""Reading time against file size. Run with `python -m benchmarks.reading`."""

import json

import networkx as nx
import numpy as np

import sidviz
from benchmarks.engine import timed, with_edges
from sidviz.graph.convert import as_graph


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
        "mtx": f"%%MatrixMarket matrix coordinate pattern general\n{nodes} {nodes} {edges}\n"
        + "".join(f"{a + 1} {b + 1}\n" for a, b in graph.arrows),
    }


def main() -> None:
    small, large = files(1000, 20_000), files(3162, 200_000)
    for name in small:
        quick, slow = (timed(sidviz.parse_graph, each[name], repeats=3)[0] for each in (small, large))
        size = len(large[name])
        print(
            f"{name}: {size / len(small[name]):.1f}x the size takes {slow / quick:.1f}x the time "
            f"({size / 1e6:.1f} MB in {slow:.1f} s)"
        )


if __name__ == "__main__":
    main()
