"""The grammar that DOT and DAGitty share: nodes, chains of edges, ``{groups}`` and ``[attributes]``.

Written here because the usual DOT parsers drop ``edge [...]`` defaults, which is how bnlearn marks an
undirected edge.
"""

import re
from typing import NoReturn

from sidviz.formats import edge_count
from sidviz.formats.found import check_edge_count
from sidviz.formats.text import line_at, unquote
from sidviz.graph import GraphError
from sidviz.graph.core import check_size
from sidviz.graph.phrases import shown

Attributes = dict[str, str]

_TOKEN = re.compile(
    r"""(?:\s++|//[^\n]*+|\#[^\n]*+|/\*.*?(?:\*/|\Z))*+(?:
        (?P<edge><->|<-@|@->|@-@|@--|--@|->|<-|--)
        | (?P<name>"(?:[^"\\]|\\.)*+"|-?[\w.\x80-\U0010ffff]++|<(?:[^<>]|<[^<>]*+>)*+>)
        | (?P<mark>.|\Z)
    )""",
    re.VERBOSE | re.DOTALL,
)
_MAX_DEPTH = 50


class Statements:
    """Parses the block that opens at ``offset``."""

    def __init__(self, text: str, offset: int, keywords: bool) -> None:
        edge_count.check_text("block", text, offset + 1)
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[tuple[str, str, str, Attributes]] = []
        self._text, self._keywords = text, keywords
        self._tokens = _TOKEN.finditer(text, offset)
        self._kind, self._value, self._offset = "", "", offset
        self._next()
        self._block({}, 0)
        if self._kind == "name" and self._value.lower() in ("digraph", "graph", "strict", "dag", "pdag"):
            raise GraphError(f"Line {line_at(text, self._offset)}: a second graph starts. Keep one per file.")

    def _block(self, defaults: Attributes, depth: int) -> dict[str, None]:
        if depth > _MAX_DEPTH:
            self._fail("less nesting")
        self._expect("{")
        inside: dict[str, None] = {}
        while not self._take("}"):
            if self._take(";") or self._take(","):
                continue
            word = self._value.lower()
            if self._keywords and word in ("graph", "node", "edge"):
                self._next()
                attributes = self._attributes()
                defaults = defaults | attributes if word == "edge" else defaults
            else:
                inside |= self._chain(defaults, depth)
        return inside

    def _chain(self, defaults: Attributes, depth: int) -> dict[str, None]:
        groups, symbols = [self._group(defaults, depth)], []
        while self._kind == "edge":
            symbols.append(self._next())
            groups.append(self._group(defaults, depth))
        attributes = self._attributes()
        if not symbols:
            for name in groups[0]:
                self.nodes[name] |= attributes
        attributes = defaults | attributes
        for left, symbol, right in zip(groups, symbols, groups[1:]):
            check_edge_count(len(self.edges) + len(left) * len(right))
            self.edges += [(a, symbol, b, attributes) for a in left for b in right]
        return {name: None for group in groups for name in group}

    def _group(self, defaults: Attributes, depth: int) -> dict[str, None]:
        if self._keywords and self._value.lower() == "subgraph":
            self._next()
            if self._kind == "name":
                self._next()
        if self._value == "{":
            return self._block(defaults, depth + 1)
        names = [self._name()]
        if self._take("="):  # A property of the graph.
            self._name()
            return {}
        while self._take(":"):  # A port.
            self._name()
        while self._keywords and self._take(","):
            names.append(self._name())
        for name in names:
            self.nodes.setdefault(name, {})
        check_size(len(self.nodes))
        return dict.fromkeys(names)

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._take("["):
            while not self._take("]"):
                if not (self._take(",") or self._take(";")):
                    key = self._name()
                    attributes[key] = self._name() if self._take("=") else ""
        return attributes

    def _name(self) -> str:
        if self._kind != "name":
            self._fail("a name")
        token = self._next().replace("\\\n", "")
        return re.sub(r"<[^<>]*+>", "", token[1:-1]) if token.startswith("<") else unquote(token)

    def _next(self) -> str:
        value = self._value
        if token := next(self._tokens, None):
            self._kind = token.lastgroup or ""
            self._value, self._offset = token[self._kind], token.start(self._kind)
        return value

    def _take(self, mark: str) -> bool:
        if found := self._value == mark:
            self._next()
        return found

    def _expect(self, mark: str) -> None:
        if not self._take(mark):
            self._fail(shown(mark))

    def _fail(self, wanted: str) -> NoReturn:
        found = shown(self._value) if self._value else "the end of the file"
        raise GraphError(f"Line {line_at(self._text, self._offset)}: expected {wanted} but found {found}.")
