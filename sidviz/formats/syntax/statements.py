"""The grammar that DOT and DAGitty share: nodes, chains of edges, ``{groups}`` and ``[attributes]``.

Written here because the usual DOT parsers drop ``edge [...]`` defaults, which is how bnlearn marks an
undirected edge.
"""

import html
import re
from dataclasses import dataclass, field
from itertools import product
from typing import NoReturn

from sidviz.formats.common import edge_count
from sidviz.formats.common.attributes import about_hiding
from sidviz.formats.common.found import check_edge_count
from sidviz.formats.common.text import QUOTED, line_at, unquote
from sidviz.graph import GraphError
from sidviz.graph.core import check_size
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import shown

Attributes = dict[str, str]

_WORD = r"[\w.\x80-\U0010ffff]++"
_TOKEN = re.compile(
    rf"""(?:\s++|//[^\n]*+|\#[^\n]*+|/\*.*?(?:\*/|\Z))*+(?:
        (?P<edge><->|<-@|@->|@-@|@--|--@|->|<-|--)
        | (?P<name>"(?:[^"\\]|\\.)*+"|(?:-(?=[\d.]))?{_WORD}(?:-{_WORD})*+|<(?:[^<>]|<[^<>]*+>)*+>)
        | (?P<mark>.|\Z)
    )""",
    re.VERBOSE | re.DOTALL,
)
_MAX_DEPTH = 50

# A graph starts a line, follows a comment, or opens a string in a program.
_BEFORE = r"""(?:^|\"{3}|'{3}|(?:[=(]|<-)[ \t]*+['"])[ \t]*+"""
_GAP = r"(?:\s++|//[^\n]*+|/\*[^*]{0,200}+\*/){0,20}+"
_COMMENT = r"(?<![^\s;}])/\*(?s:.*?)(?:\*/|\Z)|(?<!\S)(?://|\#).*+"


class Opening:
    """Finds where a graph begins, outside comments. The match ends before the brace."""

    def __init__(self, keyword: str) -> None:
        head = rf"(?:{keyword})\b{_GAP}(?:[\w.]++|{QUOTED})?{_GAP}(?=\{{)"
        self._head = re.compile(rf"[ \t]*+{head}")
        self._pattern = re.compile(rf"(?P<comment>{_COMMENT})|{_BEFORE}{head}", re.MULTILINE)

    def search(self, text: str, offset: int = 0) -> re.Match[str] | None:
        if found := self._head.match(text, offset):
            return found
        for match in self._pattern.finditer(text, offset):
            if not match["comment"]:
                return match
            if found := self._head.match(text, match.end()):
                return found
        return None


DOT_KEYWORD, DAGITTY_KEYWORD = r"(?i:(?:strict\s++)?(?:di)?graph)", "dag|pdag|mag|pag"
_ANY_GRAPH = Opening(f"{DOT_KEYWORD}|{DAGITTY_KEYWORD}")


@dataclass
class _Scope:
    """A graph or subgraph. One with a name can be opened again, and keeps its nodes and defaults."""

    nodes: dict[str, None] = field(default_factory=dict)
    defaults: Attributes = field(default_factory=dict)
    node_defaults: Attributes = field(default_factory=dict)
    children: dict[str, "_Scope"] = field(default_factory=dict)


class Statements:
    """The nodes and edges of the block that opens at ``offset``, with their attributes.

    With ``keywords``, graph, node, edge and subgraph are DOT's own words. Without, they are names.
    """

    def __init__(self, text: str, offset: int, keywords: bool, strict: bool = False) -> None:
        if not strict:  # There, an edge may be written many times.
            edge_count.refuse_early("block", text, offset + 1)
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[tuple[str, str, str, Attributes]] = []
        self.notes = Notes()
        self._text, self._keywords = text, keywords
        self._merged: dict[tuple[str, ...], Attributes] | None = {} if strict else None
        self._node_defaults: Attributes = {}  # Those in force. A node gets them when it is first named.
        self._tokens = _TOKEN.finditer(text, offset)
        self._kind, self._value, self._offset = "", "", offset
        self._next()
        self._block(_Scope(), {}, 0)
        if second := _ANY_GRAPH.search(text, self._offset):
            line = line_at(text, second.end())
            raise GraphError(f"Line {line}: a second graph starts. Keep one per file.")
        if any(token.lastgroup == "edge" for token in self._tokens):
            line = line_at(text, self._offset)
            self.notes.assume(
                "unread-text", f"The text after the closing brace, from line {line}, was not read."
            )

    def _block(self, scope: _Scope, inherited: Attributes, depth: int) -> dict[str, None]:
        """Reads the statements between braces, and returns the nodes named in that scope."""
        if depth > _MAX_DEPTH:
            self._fail("less nesting")
        if not self._take("{"):
            self._fail(shown("{"))
        defaults, outer = inherited | scope.defaults, self._node_defaults
        self._node_defaults = outer | scope.node_defaults
        while not self._take("}"):
            if self._take(";") or self._take(","):
                continue
            word = self._value.lower()
            if self._keywords and word in ("graph", "node", "edge"):
                self._next()
                attributes = self._attributes()
                if word == "edge":
                    scope.defaults |= attributes
                    defaults = defaults | attributes
                elif word == "node":
                    hiding = about_hiding(attributes)
                    scope.node_defaults |= hiding
                    self._node_defaults |= hiding
            else:
                scope.nodes |= self._chain(scope, defaults, depth)
        self._node_defaults = outer
        return scope.nodes

    def _chain(self, scope: _Scope, defaults: Attributes, depth: int) -> dict[str, None]:
        """Reads one statement, such as ``a -> {b c} [x=1]``, and returns its nodes."""
        groups, symbols = [self._group(scope, defaults, depth)], []
        while self._kind == "edge":
            symbols.append(self._next())
            groups.append(self._group(scope, defaults, depth))
        own = self._attributes()
        if not symbols:
            for name in groups[0]:
                self.nodes[name] |= own
        attributes = defaults | own
        for left, symbol, right in zip(groups, symbols, groups[1:]):
            check_edge_count(len(self.edges) + len(left) * len(right))
            for a, b in product(left, right):
                self._edge(a, symbol, b, attributes, own)
        return {name: None for group in groups for name in group}

    def _edge(self, a: str, symbol: str, b: str, attributes: Attributes, own: Attributes) -> None:
        if self._merged is not None:  # In a strict graph, naming an edge again changes its attributes.
            key = (min(a, b), symbol, max(a, b)) if symbol == "--" else (a, symbol, b)
            if key in self._merged:
                self._merged[key] |= own
                return
            attributes = self._merged[key] = attributes.copy()
        self.edges.append((a, symbol, b, attributes))

    def _group(self, scope: _Scope, defaults: Attributes, depth: int) -> dict[str, None]:
        """Reads the nodes at one end of an edge."""
        if self._keywords and self._value.lower() == "subgraph":
            self._next()
            if self._kind == "name":
                return self._block(scope.children.setdefault(self._name(), _Scope()), defaults, depth + 1)
        if self._value == "{":
            return self._block(_Scope(), defaults, depth + 1)
        names = [self._node()]
        if self._take("="):  # A property of the graph.
            self._name()
            return {}
        while self._keywords and self._take(","):
            names.append(self._node())
        for name in names:
            self.nodes.setdefault(name, self._node_defaults.copy())
        check_size(len(self.nodes))
        return dict.fromkeys(names)

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._take("["):
            while not self._take("]"):
                if not (self._take(",") or self._take(";")):
                    key = self._name()
                    attributes[key] = self._name() if self._take("=") else "true"
        return attributes

    def _node(self) -> str:
        if self._kind == "name" and self._value[0] not in '"<' and "-" in self._value[1:]:
            line = line_at(self._text, self._offset)
            raise GraphError(f"Line {line}: {shown(self._value)} has a hyphen, so it needs double quotes.")
        name = self._name()
        while self._take(":"):  # A port.
            self._name()
        return name

    def _name(self) -> str:
        if self._kind != "name":
            self._fail("a name")
        token = self._next().replace("\\\n", "")
        if token.startswith("<"):
            return html.unescape(re.sub(r"<[^<>]*+>", "", re.sub(r"(?i)<br\b[^<>]*+>", " ", token[1:-1])))
        pieces = [unquote(token)]
        while token.startswith('"') and self._take("+"):
            if not self._value.startswith('"'):
                self._fail("text in quotes")
            pieces.append(unquote(self._next().replace("\\\n", "")))
        return "".join(pieces)

    def _next(self) -> str:
        """Moves on by a token, and returns the one that it leaves."""
        value = self._value
        if token := next(self._tokens, None):
            self._kind = token.lastgroup or ""
            self._value, self._offset = token[self._kind], token.start(self._kind)
        return value

    def _take(self, mark: str) -> bool:
        """Moves on if the token is this mark, and says whether it was."""
        if found := self._value == mark:
            self._next()
        return found

    def _fail(self, wanted: str) -> NoReturn:
        found = shown(self._value) if self._value else "the end of the file"
        raise GraphError(f"Line {line_at(self._text, self._offset)}: expected {wanted} but found {found}.")
