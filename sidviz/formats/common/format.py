"""The record of a format: its name, how it is recognised, its reader and its writer."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from sidviz.formats.common.text import FLAG, QUOTED, SYMBOL
from sidviz.graph import Graph

_SAMPLE = 100_000  # Characters, from each end.
_SYMBOL = re.compile(SYMBOL)
_ROOT = re.compile(
    r"(?:\s|<\?[^>]*+>|<!--.*?-->)*+(?:<!(?i:DOCTYPE)\s++(\w++)|<(?:\w++:)?(\w++)[\s>])", re.DOTALL
)


class Writer(NamedTuple):
    """How a format is written, and which graphs it can hold."""

    label: str
    suffix: str
    text: Callable[[Graph], str]
    holds_any_name: bool = False
    holds_hidden: bool = True
    holds_marks: bool = True

    def holds(self, graph: Graph) -> bool:
        return (self.holds_hidden or not graph.hidden) and (self.holds_marks or not graph.marks)


class Format(NamedTuple):
    """A format, with its reader, its writer and ways to recognise it.

    Give it the recognisers that fit. A table has none, as `matrix_or_edges.py` tells the two apart.
    """

    name: str
    title: str
    reader: Callable[..., Any] | None = None
    """From text, or from bytes if there is a ``signature``, to a Found or a Matrix."""
    writer: Writer | None = None
    signature: Callable[[bytes, list[str] | None], bool] | None = None
    """Takes the bytes and, for a zip archive, the names of its members."""
    root: str = ""
    """The outermost element of its XML, in lower case."""
    opening: Callable[[str], re.Match[str] | None] | None = None
    """Finds the words with which a graph starts."""
    resembles: Callable[["Sample"], bool] | None = None
    """Recognises the format in text in which none opens."""


class Sample:
    """Both ends of a text, as recognisers look at them."""

    def __init__(self, text: str) -> None:
        self.text = text if len(text) <= 2 * _SAMPLE else f"{text[:_SAMPLE]}\n{text[-_SAMPLE:]}"
        root = _ROOT.match(self.text)
        self.root = (root[1] or root[2]).lower() if root else ""

    @cached_property
    def written(self) -> list[str]:
        """The lines that are no comments, as they stand."""
        lines = (line[:2000] for line in self.text.split("\n"))
        return [line for line in lines if line.strip() and not line.startswith(("#", "%%"))]

    @cached_property
    def lines(self) -> list[str]:
        """The lines without comments, and with an x for whatever is in quotes."""
        bare = (_without_quoted(line[:2000]) for line in self.text.split("\n"))
        return [line for line in (re.split(r"(?<!\S)(?:#|//)", line)[0].strip() for line in bare) if line]

    @cached_property
    def edges(self) -> list[str]:
        return [line for line in self.lines if _SYMBOL.search(line) and line.strip("-")]

    @cached_property
    def rows(self) -> list[str]:
        return [line for line in self.lines if re.search(r"[\s,;|]", line) and not _SYMBOL.search(line)]

    @cached_property
    def has_only_cells(self) -> bool:
        """Whether there are neither arrows nor lone names. ``a; b`` is two nodes, and no table."""
        lines = self.lines
        if self.edges or any(re.search(FLAG, line) for line in lines if "[" in line):
            return False
        several = [line for line in lines if re.search(r"[\s,;|]", line.rstrip("; "))]
        if len(several) != 1 or ";" not in several[0] or "[" in several[0][:1]:
            return bool(several) or not any(line.endswith(";") for line in lines)
        cells = [cell.strip().lower() for cell in several[0].split(";")]
        return cells[0] in ("from", "source") or any(re.fullmatch(r"[-\d.,\[\] ]++", cell) for cell in cells)


def _without_quoted(line: str) -> str:
    bare = re.sub(rf"{QUOTED}|“[^“”]*+”", "x", line)
    return re.sub(r'"[^"]*+"', "x", line) if '"' in bare else bare  # In CSV a backslash escapes nothing.
