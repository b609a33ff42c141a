"""Typed arrows: ``a -> b <- c``, ``a -- b``, a lone name, quoted names, ``#`` comments."""

import re
from collections.abc import Iterator

from sidviz.formats import edge_count
from sidviz.formats.found import Collector, Found, clean_name, ends_of
from sidviz.formats.text import QUOTED, quote_if_needed, unquote
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import isolated, shown

SYMBOL = r"(?:<-{1,2}>|<-o(?!\S)|(?<!\S)o-[->o](?!\S)|--o(?!\S)|<--?|--?>|---?|[→←↔]|(?<!\S)[–—](?!\S))"
_TOKEN = re.compile(
    rf"""\s*+(?:
        (?P<comment>(?:\#|//).*) | (?P<edge>{SYMBOL}) | (?P<end>[;,])
        | (?P<quoted>{QUOTED}|“[^”“]*+”|'[^']*+'(?!\w))
        | (?P<word>(?:(?!{SYMBOL})[^\s;,"])++) | (?P<stray>\S)
    )""",
    re.VERBOSE,
)
_HALF_ARROW = re.compile(r"(?:^|\s)[-=<>~]+(?:\s|$)|=>|^[-<>]\s*\D|-$")


def read(text: str) -> Found:
    edge_count.check_text("arrows", text)
    graph = Collector()
    phrases: dict[str, int] = {}
    joined: set[str] = set()
    for number, line in enumerate(text.split("\n"), 1):
        try:
            statements = list(_statements(line))
            if "," in line and {len(parts) > 1 for parts in statements} == {True, False} and ";" not in line:
                raise GraphError("a comma separates whole edges. Write one edge at a time, or quote the name")
            for parts in statements:
                names = [_name(token) for token in parts[::2]]
                graph.node(names[0])
                for a, symbol, b in zip(names, parts[1::2], names[1:]):
                    if a == b:
                        raise GraphError(f"self-loop at {isolated(a)}; a node cannot cause itself")
                    graph.edge(a, b, ends_of(symbol))
                    joined.update((a, b))
                if len(parts) == 1 and " " in parts[0] and parts[0] == names[0]:
                    phrases.setdefault(names[0], number)
        except GraphError as error:
            raise GraphError(f"Line {number}: {str(error).rstrip('.')}.") from None
    for phrase, number in phrases.items():
        if phrase not in joined:
            raise GraphError(
                f"Line {number}: {shown(phrase)} has no arrow. Put it in quotes if it is one node, "
                "or after # if it is a title."
            )
    return graph.found(feedback=True)


def _statements(line: str) -> Iterator[list[str]]:
    """Lists of alternating names and edge symbols."""
    parts: list[str] = []
    words: list[str] = []
    for token in _TOKEN.finditer(line.rstrip() + "\n;"):
        kind, value = token.lastgroup, token[token.lastgroup or 0]
        if kind == "stray":
            raise GraphError("a quote is not closed")
        if kind == "word":
            words.append(value)
            continue
        if words:
            _add_name(parts, " ".join(words))
            if _HALF_ARROW.search(parts[-1]):
                raise GraphError(f"{shown(parts[-1])} is not an edge. Use ->, <- or --, or quote the name")
            words = []
        if kind == "quoted":
            _add_name(parts, value)
        elif kind == "edge":
            if len(parts) % 2 == 0:
                raise GraphError(f"a name is missing before {value}")
            parts.append(value)
        elif kind == "end" and parts:
            if len(parts) % 2 == 0:
                raise GraphError(f"a name is missing after {parts[-1]}")
            yield parts
            parts = []


def _add_name(parts: list[str], token: str) -> None:
    if len(parts) % 2:
        raise GraphError(f"an arrow is missing between {shown(parts[-1])} and {shown(token)}")
    parts.append(token)


def _name(token: str) -> str:
    name = clean_name(
        token[1:-1] if len(token) > 1 and token[0] + token[-1] in ("“”", "''") else unquote(token)
    )
    if not name:
        raise GraphError("a name is empty")
    return name


def write(graph: Graph, *, keep_order: bool = True) -> str:
    """With ``keep_order``, all nodes are listed first if the edges would name them in another order."""
    names = [quote_if_needed(name) for name in graph.nodes]
    lines = [f"{names[a]} -> {names[b]}" for a, b in graph.arrows.tolist()]
    lines += [f"{names[a]} -- {names[b]}" for a, b in graph.lines.tolist()]
    mentioned = dict.fromkeys(graph.arrows.ravel().tolist() + graph.lines.ravel().tolist())
    if keep_order and list(mentioned) != list(range(len(mentioned))):
        lines = names + lines
    else:
        lines += [name for node, name in enumerate(names) if node not in mentioned]
    return "".join(f"{line}\n" for line in lines)
