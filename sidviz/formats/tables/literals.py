"""Python's lists, tuples and dicts of edges, as they are printed. Nothing is evaluated."""

import json
import re
from collections.abc import Iterator
from typing import Any

from sidviz.formats.common.found import check_edge_count
from sidviz.formats.tables.table import number
from sidviz.graph import GraphError
from sidviz.graph.notes import Notes

STRING = r"""(?<!\\)'(?:[^'\\\n]|\\.)*+'|(?<!\\)"(?:[^"\\\n]|\\.)*+\""""
_TOKEN = re.compile(
    rf"""\s*+(?:
        \#.*+ | np\.\w++\((?P<scalar>{STRING}|[^()\s]*+)\) | (?P<string>{STRING})
        | (?P<open>[\[({{]|set\() | (?P<close>[\])}}]) | (?P<between>[,:])
        | (?P<word>[\w.+-]++) | (?P<stray>\S)
    )""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|x[0-9a-fA-F]{2}|[ntr\\'\"\n])")
# A name for a dict of parents. networkx has graph.pred, but a variable called pred is often a prediction.
PARENTS = re.compile(r"parent(?!s?_?(?:to|2)?_?child)|predecessor|\._?pred\b", re.IGNORECASE)
_DEEPEST = 8
# Keys that show a dict to be a document about a graph, not a table of neighbours.
DOCUMENT = {"nodes", "edges", "links", "arcs", "adjacency", "elements", "names", "variables"}

Parsed = str | list["Parsed"] | dict[str, "Parsed"]


class Unreadable(Exception):
    """The text is no literal, so it may be in some other format."""


def unescaped(text: str) -> str:
    """The inside of a string literal, with its escapes resolved."""

    def character(escape: re.Match[str]) -> str:
        if len(code := escape[1]) > 1:
            return chr(int(code[1:], 16))
        return {"n": "\n", "t": "\t", "r": "", "\n": ""}.get(code, code)

    return _ESCAPE.sub(character, text)


def parse(text: str) -> Parsed:
    """Parses a Python literal without running it.

    Numbers and words stay text, and tuples and sets become lists. Several values in a row are a list.
    """
    tokens = (token for token in _TOKEN.finditer(text.rstrip()) if token.lastgroup)
    values = _items(tokens, 0)
    return values[0] if isinstance(values, list) and len(values) == 1 else values


def _items(tokens: Iterator[re.Match[str]], depth: int) -> Parsed:
    """What stands up to the next closing bracket, or to the end at depth 0."""
    items: list[Any] = []
    colons, after_word = 0, False
    for token in tokens:
        kind, text = token.lastgroup, token[token.lastgroup or 0]
        if kind == "stray" or depth > _DEEPEST or (kind == "close" and not depth):
            raise Unreadable
        if kind == "word" and after_word and number(text) is None:
            raise Unreadable  # As in (heavy rain, soil), where the space may or may not divide.
        after_word = kind == "word"
        if kind == "close":
            is_dict = colons or text == "}"
            if is_dict and len(items) == 2 * colons and all(isinstance(key, str) for key in items[::2]):
                return dict(zip(items[::2], items[1::2]))
            if colons:
                raise Unreadable
            return items
        if kind == "between":
            colons += text == ":"
        elif kind == "open":
            items.append(_items(tokens, depth + 1))
            check_edge_count(len(items) - 1)
        else:
            items.append(unescaped(text[1:-1]) if text[:1] in ("'", '"') else text)
    if colons:
        raise Unreadable
    if depth:
        raise GraphError("The printout is cut short: a bracket is never closed.")
    return items


def rows(value: Parsed, kind: str, notes: Notes) -> list[list[str]]:
    """A header and the rows of an edge list. ``kind`` is the class or variable printed before the value."""
    if isinstance(value, dict):
        return _from_dict(value, kind, notes)
    if isinstance(value, str) or not value:
        raise Unreadable
    records = [item for item in value if isinstance(item, dict)]
    if len(records) == len(value):
        return _table(records)
    edges = [item for item in value if isinstance(item, list) and len(item) in (2, 3, 4)]
    if len(edges) < len(value) or not all(isinstance(end, str) for edge in edges for end in edge[:2]):
        raise Unreadable
    are_triples = all(len(edge) == 3 and isinstance(edge[2], str) for edge in edges)
    if are_triples and any(number(str(edge[2])) is None for edge in edges):
        return [["", "", ""], *([str(cell) for cell in edge] for edge in edges)]
    third = {str(edge[2]) for edge in edges if len(edge) > 2}
    is_keyed = third <= {"0", "None"} or ("Multi" in kind and "Data" not in kind)
    is_undirected = re.search(r"(?<!\w)(?:Multi)?Edge(?:Data)?View", kind)
    records = []
    for a, b, *rest in edges:
        record: dict[str, Parsed] = {"from": a, "to": b} | ({"edge": "--"} if is_undirected else {})
        if rest and isinstance(rest[-1], dict):
            record |= {key: cell for key, cell in rest[-1].items() if key not in record}
        elif len(rest) > 1:
            raise Unreadable
        elif rest and not is_keyed:
            record["weight"] = rest[0]
        records.append(record)
    return _table(records)


def _from_dict(value: dict[str, Parsed], kind: str, notes: Notes) -> list[list[str]]:
    """The rows of a dict of columns, or of one from each node to its neighbours."""
    lists = {key: list(each) for key, each in value.items() if not isinstance(each, str)}
    if len(lists) < len(value) or DOCUMENT.intersection(value) or not value:
        raise Unreadable
    if not all(isinstance(name, str) for names in lists.values() for name in names):
        raise Unreadable
    if {"from", "to"} <= value.keys() or {"source", "target"} <= value.keys():
        if any(isinstance(each, dict) for each in value.values()) or len(set(map(len, lists.values()))) > 1:
            raise Unreadable
        return [list(lists), *([str(cell) for cell in row] for row in zip(*lists.values()))]
    listed = "parents" if PARENTS.search(kind) else "children"
    notes.assume("keys-as-nodes", f"Each key was read as a node with its {listed}.")
    records: list[dict[str, Parsed]] = []
    for node, others in value.items():
        if isinstance(others, list) and len(set(map(str, others))) < len(others):
            raise Unreadable  # A column of a matrix, not a list of nodes.
        for other in others:
            about = others[str(other)] if isinstance(others, dict) else {}
            if not isinstance(about, dict):
                raise GraphError(
                    "A dict of dicts of numbers does not say which key is the row. Save the matrix as CSV."
                )
            a, b = (other, node) if listed == "parents" else (node, other)
            records.append(about | {"from": a, "to": b})
    joined = {str(record[end]) for record in records for end in ("from", "to")}
    records.extend({"from": node, "to": ""} for node in value if node not in joined)
    return _table(records)


def _table(records: list[dict[str, Parsed]]) -> list[list[str]]:
    header = list(dict.fromkeys(key for record in records for key in record))[:40]
    cells = ([record.get(key, "") for key in header] for record in records)
    return [header, *([cell.strip() if isinstance(cell, str) else "…" for cell in row] for row in cells)]


def as_json(text: str) -> str:
    """A dict as Python prints it, respelled for the JSON reader."""

    def respelled(token: re.Match[str]) -> str:
        words = {"True": "true", "False": "false", "None": "null", "(": "[", ")": "]"}
        return words.get(token[0]) or json.dumps(unescaped(token[0][1:-1]))

    return re.sub(rf"{STRING}|\b(?:True|False|None)\b|[()]", respelled, text)
