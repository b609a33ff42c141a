"""DAGitty's model code."""

import re
from collections.abc import Mapping
from contextlib import suppress

from sidviz.formats.common.collector import Collector
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import Found, clean_name, ends_of
from sidviz.formats.common.text import quote
from sidviz.formats.syntax.statements import DAGITTY_KEYWORD, Opening, Statements
from sidviz.graph import Graph, GraphError
from sidviz.graph.annotations import Annotations
from sidviz.graph.classes.equivalence import default_kind
from sidviz.graph.phrases import listing

_START = Opening(DAGITTY_KEYWORD)
_LATENT = {"latent", "unobserved", "l", "u"}
_DECLARED = ("mag", "pag")


def read(text: str) -> Found:
    if not (start := _START.search(text)):
        raise GraphError("DAGitty code starts with “dag {” or “pdag {”.")
    parsed = Statements(text, start.end(), keywords=False)
    graph = Collector()
    graph.notes += parsed.notes
    graph.declare(parsed.nodes, [name for name, flags in parsed.nodes.items() if _LATENT & flags.keys()])
    for a, symbol, b, _ in parsed.edges:
        graph.edge(a, b, ends_of(symbol))
    annotate(graph, parsed.nodes)
    keyword = re.findall(rf"\b(?:{DAGITTY_KEYWORD})\b", start[0])[0]
    return graph.found(feedback=True, kind=keyword if keyword in _DECLARED else "")


def annotate(graph: Collector, flags: Mapping[str, Mapping[str, str]]) -> None:
    """Takes the exposure, outcome and pos from each node's flags, and notes those that are unused."""

    def flagged(*words: str) -> tuple[str, ...]:
        return tuple(clean_name(name) for name, own in flags.items() if own.keys() & words)

    positions = {}
    for node, own in flags.items():
        with suppress(KeyError, ValueError):
            x, y = map(float, own["pos"].split(","))
            if abs(x) < 1e9 and abs(y) < 1e9:  # Also false for NaN.
                positions[clean_name(node)] = x, y
    graph.annotations = Annotations(flagged("exposure", "e"), flagged("outcome", "o"), positions)
    graph.note_selection(flagged("selected"))
    if adjusted := flagged("adjusted", "a"):
        unused = "is not used: SID adjusts for the parents in the estimate."
        graph.notes.assume(
            "adjusted-unused", lambda name: f"The mark “adjusted” on {listing(map(name, adjusted))} {unused}"
        )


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
