"""DAGitty's model code."""

import re

from sidviz.formats.found import Collector, Found, ends_of
from sidviz.formats.marks import hide, note_selection
from sidviz.formats.statements import DAGITTY_KEYWORD, Opening, Statements
from sidviz.formats.text import quote
from sidviz.graph import Graph, GraphError

START = Opening(DAGITTY_KEYWORD)
_LATENT = {"latent", "unobserved", "l", "u"}


def read(text: str) -> Found:
    if not (start := START.search(text)):
        raise GraphError("DAGitty code starts with “dag {” or “pdag {”.")
    parsed = Statements(text, start.end(), keywords=False)
    graph = Collector()
    graph.declare(list(parsed.nodes))
    for a, symbol, b, _ in parsed.edges:
        graph.edge(a, b, ends_of(symbol))
    graph.notes += parsed.notes
    hide(graph, [name for name, flags in parsed.nodes.items() if _LATENT & flags.keys()])
    note_selection(graph, [name for name, flags in parsed.nodes.items() if "selected" in flags])
    return graph.found(feedback=True)


def write(graph: Graph) -> str:
    names = [name if re.fullmatch(r"\w+", name, re.ASCII) else quote(name) for name in graph.nodes]
    lines = names + [f"{names[a]} -> {names[b]}" for a, b in graph.arrows.tolist()]
    lines += [f"{names[a]} -- {names[b]}" for a, b in graph.lines.tolist()]
    return f"{'pdag' if len(graph.lines) else 'dag'} {{\n" + "".join(f"{line}\n" for line in lines) + "}\n"
