"""DAGitty's model code."""

import re

from sidviz.formats.found import Collector, Found, ends_of
from sidviz.formats.statements import Statements
from sidviz.formats.text import quote
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import Note, listing

START = re.compile(r"""(?:^[ \t]*+|dagitty\(\s*+['"]\s*+)(?:dag|pdag|mag|pag)\s*+(?=\{)""", re.MULTILINE)


def read(text: str) -> Found:
    if not (start := START.search(text)):
        raise GraphError("DAGitty code starts with “dag {” or “pdag {”.")
    parsed = Statements(text, start.end(), keywords=False)
    graph = Collector()
    graph.declare(list(parsed.nodes))
    for a, symbol, b, _ in parsed.edges:
        graph.edge(a, b, ends_of(symbol))
    if latent := [name for name, flags in parsed.nodes.items() if {"latent", "unobserved"} & flags.keys()]:
        graph.notes.append(
            Note.of(lambda name: f"Latent nodes count like any other: {listing(map(name, latent))}.")
        )
    return graph.found(feedback=True)


def write(graph: Graph) -> str:
    names = [name if re.fullmatch(r"\w+", name, re.ASCII) else quote(name) for name in graph.nodes]
    lines = names + [f"{names[a]} -> {names[b]}" for a, b in graph.arrows.tolist()]
    lines += [f"{names[a]} -- {names[b]}" for a, b in graph.lines.tolist()]
    return f"{'pdag' if len(graph.lines) else 'dag'} {{\n" + "".join(f"{line}\n" for line in lines) + "}\n"
