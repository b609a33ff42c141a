"""The choices on how to read a graph, as one record that the board, a study and the command all hold."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from typing import Any

from sidviz.formats.arguments import as_graph
from sidviz.formats.common.found import Found, Threshold
from sidviz.formats.common.roles import Columns
from sidviz.formats.reader import scan
from sidviz.graph import MAX_NODES, Graph


@dataclass(frozen=True)
class Reading:
    """The choices of :func:`read_graph`. None leaves one to be detected."""

    format: str | None = None
    coding: str | None = None
    direction: str | None = None
    threshold: Threshold | None = None
    other_edges: str | None = None
    columns: Columns | None = None
    header: bool | None = None
    sheet: str | None = None
    lags: str | None = None

    def __hash__(self) -> int:
        return hash((self.direction, self.threshold, self.sheet))  # The columns are a dict.

    @property
    def chosen(self) -> dict[str, Any]:
        """The choices that were made, by name."""
        return {name: value for name in CHOICES if (value := getattr(self, name)) is not None}

    def scan(self, content: str | bytes, limit: int = MAX_NODES, known: Collection[str] = ()) -> Found:
        """Parse a file's content. ``known`` holds the names in the other graph."""
        options = {name: getattr(self, name) for name in _FOR_SCAN}
        return scan(content, limit=limit, known=known, **options)

    def convert(self, value: Any) -> Graph:
        """Make a Graph of a Python object. The choices about files play no part."""
        accepted = {role: name for role, name in (self.columns or {}).items() if role == "accepted"}
        options = {name: getattr(self, name) for name in _FOR_OBJECTS}
        return as_graph(value, columns=accepted or None, **options)


CHOICES = tuple(field.name for field in fields(Reading))
_FOR_SCAN = ("format", "coding", "direction", "columns", "header", "sheet", "lags")
_FOR_OBJECTS = ("direction", "coding", "threshold", "other_edges", "lags")


def spelled(value: object) -> object:
    """The value of a choice as a flag or a cell of a table has it."""
    if isinstance(value, Mapping):
        return ",".join(f"{role}={'' if column is None else column}" for role, column in value.items())
    return ("yes" if value else "no") if isinstance(value, bool) else value
