"""An uploaded or pasted file, with the user's choices on how to read it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from sidviz.board.workspace import MAX_NODES
from sidviz.formats.codings import CODINGS
from sidviz.formats.found import Found
from sidviz.formats.reader import FORMATS, scan
from sidviz.graph import Graph, GraphError
from sidviz.graph.equivalence import Structure, classify
from sidviz.graph.phrases import counted, isolated


@dataclass(frozen=True, eq=False)
class Source:
    """Failures are values here, so that the screen can show them beside the controls that mend them."""

    name: str
    content: str | bytes = field(repr=False)
    format: str | None = None
    coding: str | None = None
    direction: str | None = None
    threshold: float | None = None
    other_edges: str | None = None

    def choosing(self, **choices: Any) -> "Source":
        changed = {name for name, value in choices.items() if getattr(self, name) != value}
        if not changed:
            return self
        source = replace(self, **choices)
        if changed <= {"threshold", "other_edges"}:  # No need to parse again.
            source.__dict__["found"] = self.found
        return source

    @cached_property
    def found(self) -> Found | GraphError:
        try:
            return scan(self.content, self.format, self.coding, self.direction, MAX_NODES)
        except GraphError as error:
            return error

    @cached_property
    def graph(self) -> Graph | GraphError:
        if isinstance(self.found, GraphError):
            return self.found
        try:
            return self.found.graph(self.threshold if self.found.weighted else None, self.other_edges)
        except GraphError as error:
            return error

    @cached_property
    def structure(self) -> Structure | None:
        return classify(self.graph) if isinstance(self.graph, Graph) else None

    @property
    def has_direction(self) -> bool:
        return isinstance(self.found, Found) and bool(self.found.direction)

    @property
    def summary(self) -> str:
        """Format, size and kind, if the file could be read."""
        found, graph = self.found, self.graph
        if not (isinstance(found, Found) and isinstance(graph, Graph) and self.structure):
            return ""
        coding = f" of {CODINGS[found.coding]}" if found.coding else ""
        edges = counted(graph.edge_count, "edge") + (
            f" ({len(graph.lines):,} undirected)" if len(graph.lines) else ""
        )
        return (
            f"{FORMATS[found.format]}{coding}, {counted(graph.size, 'node')}, {edges}, "
            f"a {self.structure.kind}"
        )

    @property
    def sample(self) -> str:
        """One cell of a matrix in words."""
        if not (self.has_direction and isinstance(self.graph, Graph) and len(self.graph.arrows)):
            return ""
        a, b = map(isolated, self.graph.names(self.graph.arrows[0].tolist()))
        row, column = (b, a) if self.direction == "column-to-row" else (a, b)
        return f"Row {row}, column {column} is read as “{a} causes {b}”."
