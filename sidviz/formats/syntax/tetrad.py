"""Tetrad's text format, which causal-learn also prints."""

import math
import re

from sidviz.formats.common import edge_count
from sidviz.formats.common.attributes import bootstrap_shares, doubt_absent
from sidviz.formats.common.collector import Collector
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import Found, ends_of
from sidviz.formats.common.text import QUOTED, line_at, quote, unquote
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import shown

_START = re.compile(r"^[ \t]*+Graph Nodes:", re.MULTILINE | re.IGNORECASE)
_EDGES = re.compile(r"^[ \t]*+Graph Edges:", re.MULTILINE | re.IGNORECASE)
_WORD = re.compile(rf"{QUOTED}|\S+")
_QUOTED_NAME = re.compile(rf"(?<![^\s;,]){QUOTED}")
_BRACKETED = re.compile(r"\([^()]++\)|\[[^\[\]]++\]")
_MARK = re.compile(r"[-<o]-[->o]|\.\.\.")
_MARKS = "Use -->, ---, <->, o-> or o-o, or remove the line."


def read(text: str) -> Found:
    start = _START.search(text)
    middle = start and _EDGES.search(text, start.end())
    if not start or not middle:
        raise GraphError("Tetrad text needs the headings “Graph Nodes:” and “Graph Edges:”.")
    if second := _START.search(text, middle.end()):
        raise GraphError(f"Line {line_at(text, second.end())}: the file holds several graphs. Keep only one.")
    edge_count.refuse_early("tetrad", text, middle.end())
    declared = text[start.end() : middle.start()]
    separator = next((mark for mark in ";," if mark in _QUOTED_NAME.sub("", declared)), r"\s")
    tokens = re.findall(rf"{QUOTED}|[^\s{separator}][^\n{separator}]*+", declared)
    graph, absences = Collector(), []
    _declare(graph, [token.strip() for token in tokens], set(_WORD.findall(text, middle.end())))
    for number, line in enumerate(text[middle.end() :].split("\n"), line_at(text, middle.end())):
        words = _WORD.findall(line)
        if words and re.fullmatch(r"\d+\.", words[0]):
            del words[0]
        at = next((k for k in range(1, len(words) - 1) if _MARK.fullmatch(words[k])), None)
        if at is None:
            if line.rstrip().endswith(":"):
                break  # Another section.
            if words and not line.lstrip().startswith(("#", "//")):
                raise GraphError(
                    f"Line {number}: {shown(line.strip())} is not an edge such as “1. a --> b”. {_MARKS}"
                )
            continue
        # Names may hold spaces, and flags may follow the second.
        a = unquote(" ".join(words[:at]))
        endings = [
            unquote(" ".join(words[at + 1 : end])) for end in range(min(len(words), at + 12), at + 1, -1)
        ]
        b = next((name for name in endings if name in graph.index), endings[-1])
        for name in (a, b):
            if name not in graph.index:
                raise GraphError(f"Line {number}: {shown(name)} is not listed under “Graph Nodes:”.")
        if words[at] != "...":  # Bootstrap output lists absent edges that way.
            share, absent = bootstrap_shares(line, a, words[at], b) if "]:" in line else (math.nan, 0)
            graph.edge(a, b, ends_of(words[at]), share)
            absences.append(absent)
    doubt_absent(absences, graph.notes)
    return graph.found(feedback=True, declares_order=True)


def _declare(graph: Collector, tokens: list[str], in_edges: set[str]) -> None:
    """Adds the listed nodes.

    ``(L)`` is latent and ``[S]`` is a selection node, unless the edges keep the brackets too.
    """
    names, latent, selection = [], list[str](), list[str]()
    for token in tokens:
        if _BRACKETED.fullmatch(token) and token.split()[0] not in in_edges:
            names.append(token[1:-1])
            (latent if token[0] == "(" else selection).append(names[-1])
        else:
            names.append(unquote(token))
    graph.declare(names, latent)
    graph.note_selection(selection)


def _needs_quotes(name: str, size: int) -> bool:
    """Whether a name could not be read back without quotes, which only sidviz understands."""
    if size == 1 and "," in name:  # With no semicolon in sight, the comma would separate names.
        return True
    return bool(re.search(r'[\s;]|,"|^(?:"|```|%%)', name) or _BRACKETED.fullmatch(name))


def write(graph: Graph) -> str:
    names = [quote(name) if _needs_quotes(name, graph.size) else name for name in graph.nodes]
    edges = [f"{names[a]} --> {names[b]}" for a, b in graph.arrows.tolist()]
    edges += [f"{names[a]} --- {names[b]}" for a, b in graph.lines.tolist()]
    edges += [f"{names[a]} {symbol} {names[b]}" for a, symbol, b in graph.marks]
    for name in graph.hidden:
        if _needs_quotes(name, graph.size) or re.search(r"[()]", name):
            raise GraphError(
                f"Tetrad text cannot mark {shown(name)} as latent. Rename it, or use arrows or DOT."
            )
        names[graph.number(name)] = f"({name})"
    numbered = "".join(f"{number}. {edge}\n" for number, edge in enumerate(edges, 1))
    return f"Graph Nodes:\n{';'.join(names)}\n\nGraph Edges:\n{numbered}"


FORMAT = Format("tetrad", "Tetrad text", read, Writer("Tetrad text", "txt", write), opening=_START.search)
