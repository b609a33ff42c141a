"""DAGitty's model code."""

import re

from sidviz.formats.common.attributes import hide, note_selection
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
    note_selection(graph, [name for name, flags in parsed.nodes.items() if "selected" in flags])
    keyword = re.findall(rf"\b(?:{DAGITTY_KEYWORD})\b", start[0])[0]
    return graph.found(feedback=True, kind=keyword if keyword in _DECLARED else "")


def write(graph: Graph) -> str:
    names = [name if re.fullmatch(r"\w+", name, re.ASCII) else quote(name) for name in graph.nodes]
    hidden = set(graph.hidden)
    lines = [f"{name} [latent]" if node in hidden else name for node, name in zip(graph.nodes, names)]
    lines += [f"{names[a]} -> {names[b]}" for a, b in graph.arrows.tolist()]
    lines += [f"{names[a]} -- {names[b]}" for a, b in graph.lines.tolist()]
    lines += [f"{names[a]} {symbol.replace('o', '@')} {names[b]}" for a, symbol, b in graph.marks]
    keyword = default_kind(graph)
    if keyword not in _DECLARED:
        keyword = "pdag" if len(graph.lines) else "dag"
    return f"{keyword} {{\n" + "".join(f"{line}\n" for line in lines) + "}\n"


FORMAT = Format("dagitty", "DAGitty", read, Writer("DAGitty", "txt", write), opening=_START.search)
