"""DAGitty's model code."""

import re

from sidviz.formats.common.attributes import annotate, hide
from sidviz.formats.common.collector import Collector
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import Found, ends_of
from sidviz.formats.common.text import quote
from sidviz.formats.syntax.statements import DAGITTY_KEYWORD, Opening, Statements
from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.equivalence import default_kind

_START = Opening(DAGITTY_KEYWORD)
_LATENT = {"latent", "unobserved", "l", "u"}
_DECLARED = ("mag", "pag")


def read(text: str) -> Found:
    if not (start := _START.search(text)):
        raise GraphError("DAGitty code starts with “dag {” or “pdag {”.")
    parsed = Statements(text, start.end(), keywords=False)
    graph = Collector()
    graph.declare(list(parsed.nodes))
    for a, symbol, b, _ in parsed.edges:
        graph.edge(a, b, ends_of(symbol))
    graph.notes += parsed.notes
    hide(graph, [name for name, flags in parsed.nodes.items() if _LATENT & flags.keys()])
    annotate(graph, parsed.nodes)
    keyword = re.findall(rf"\b(?:{DAGITTY_KEYWORD})\b", start[0])[0]
    return graph.found(feedback=True, kind=keyword if keyword in _DECLARED else "")


def write(graph: Graph) -> str:
    names = [name if re.fullmatch(r"\w+", name, re.ASCII) else quote(name) for name in graph.nodes]
    lines = [name + _flags(graph, node) for node, name in zip(graph.nodes, names)]
    lines += [f"{names[a]} -> {names[b]}" for a, b in graph.arrows.tolist()]
    lines += [f"{names[a]} -- {names[b]}" for a, b in graph.lines.tolist()]
    lines += [f"{names[a]} {symbol.replace('o', '@')} {names[b]}" for a, symbol, b in graph.marks]
    keyword = default_kind(graph)
    if keyword not in _DECLARED:
        keyword = "pdag" if len(graph.lines) else "dag"
    return f"{keyword} {{\n" + "".join(f"{line}\n" for line in lines) + "}\n"


def _flags(graph: Graph, node: str) -> str:
    noted = graph.annotations
    roles = {"latent": graph.hidden, "exposure": noted.exposures, "outcome": noted.outcomes}
    flags = [role for role, nodes in roles.items() if node in nodes]
    if node in noted.positions:
        flags.append('pos="{:.3f},{:.3f}"'.format(*noted.positions[node]))
    return f" [{','.join(flags)}]" if flags else ""


FORMAT = Format("dagitty", "DAGitty", read, Writer("DAGitty", "txt", write), opening=_START.search)
