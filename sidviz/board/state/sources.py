"""An uploaded or pasted file, with the user's choices on how to read it."""

from collections.abc import Collection
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from sidviz.board.state.distances import MAX_NODES
from sidviz.formats.common.codings import CODINGS
from sidviz.formats.common.found import Found
from sidviz.formats.common.roles import Columns, Roles, UnclearColumns
from sidviz.formats.lagged.choice import NeedsLags, has_lagged_names
from sidviz.formats.reading import Reading
from sidviz.formats.registry import TITLES
from sidviz.formats.tables import numpy_files, xlsx
from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.equivalence import Kind, Structure, classify
from sidviz.graph.notes import Note, assumed
from sidviz.graph.phrases import counted, isolated
from sidviz.studies.inputs import File, Input, Loaded


@dataclass(frozen=True, eq=False)
class Source(Input):
    """A file or text, with the choices on how to read it.

    Failures are values here, so that the screen can show them beside the controls that mend them.
    """

    name: str
    content: str | bytes = field(repr=False)
    reading: Reading = field(default_factory=Reading)
    known: tuple[str, ...] = ()
    """The names in the other graph."""

    @classmethod
    def of(cls, file: File) -> "Source":
        return cls(file.name, file.data(), file.reading)

    def load(self, known: Collection[str] = ()) -> Loaded:
        source = self._knowing(tuple(known))
        # Scoring caches lists on a graph that are many times its size. On a copy, they are freed afterwards.
        return Loaded(copy(source.graph_or_raise()), source.has_direction)

    def graph_or_raise(self) -> Graph:
        if isinstance(self.graph, GraphError):
            raise self.graph
        return self.graph

    def choosing(self, **choices: Any) -> "Source":
        """The same file, with these choices of its reading changed."""
        changed = {name for name, value in choices.items() if getattr(self.reading, name) != value}
        if not changed:
            return self
        source = replace(self, reading=replace(self.reading, **choices))
        if changed <= {"threshold", "other_edges"}:  # No need to parse again.
            object.__setattr__(source, "found", self.found)
        return source

    @cached_property
    def found(self) -> Found | GraphError:
        """What the reader found in the content, before thresholds and checks, or why it could not."""
        try:
            return self.reading.scan(self.content, MAX_NODES, self.known)
        except GraphError as error:
            return error

    @cached_property
    def graph(self) -> Graph | GraphError:
        if isinstance(self.found, GraphError):
            return self.found
        try:
            threshold = self.reading.threshold if self.found.weighted else None
            return self.found.graph(threshold, self.reading.other_edges)
        except GraphError as error:
            return error

    @cached_property
    def structure(self) -> Structure | None:
        return classify(self.graph) if isinstance(self.graph, Graph) else None

    @property
    def roles(self) -> Roles | None:
        return self.found.roles if isinstance(self.found, Found | UnclearColumns) else None

    @cached_property
    def sheets(self) -> list[str]:
        """The sheets of a workbook, or the arrays of a NumPy archive."""
        if isinstance(self.content, bytes) and self.content.startswith(b"PK"):
            with suppress(Exception):  # Why it is no workbook has been said by the reader.
                return numpy_files.array_names(self.content) or xlsx.sheet_names(self.content)
        return []

    @property
    def has_lags(self) -> bool:
        """Whether there is a choice of lags to offer."""
        if self.reading.lags or not isinstance(self.found, Found):
            return bool(self.reading.lags) or isinstance(self.found, NeedsLags)
        return has_lagged_names(self.found.nodes) or any("lags" in note.remedy for note in self.found.notes)

    @property
    def is_table(self) -> bool:
        """Whether a header, columns or a sheet can be chosen."""
        format = self.found.format if isinstance(self.found, Found) else self.reading.format
        has_choices = bool(self.reading.columns) or self.reading.header is not None
        return has_choices or bool(self.roles or self.sheets[1:]) or format in ("matrix", "edge-list")

    def with_role(self, role: str, column: int | None) -> Columns:
        """The columns to choose so that one has this role. The role it had gets the column set free."""
        now = self.roles.columns if self.roles else {}
        columns: dict[str, str | int | None] = {**(self.reading.columns or {}), **now, role: column}
        for other, place in now.items():
            if other != role and place == column:
                columns[other] = now.get(role) if other in ("from", "to") else None
        return columns

    def transposed(self) -> "Source":
        return self.choosing(direction=self.other_direction)

    @property
    def other_direction(self) -> str:
        return "row-to-column" if self.matrix_direction == "column-to-row" else "column-to-row"

    def beside(self, other: Graph) -> "Source":
        """The same source with the other graph's names as evidence, if the table's layout is in doubt."""
        return self._knowing(other.nodes)

    def _knowing(self, names: tuple[str, ...]) -> "Source":
        is_helped = self.known or (self.roles and not self.roles.sure)
        return replace(self, known=names) if is_helped and names != self.known else self

    @property
    def has_direction(self) -> bool:
        """Whether this is a matrix, which could be read the other way round."""
        return bool(self.matrix_direction)

    @property
    def matrix_direction(self) -> str:
        """The direction that was chosen, or else the one that the file states or that is assumed."""
        return self.found.direction if isinstance(self.found, Found) else ""

    @property
    def summary(self) -> str:
        """Format, size and kind, if the file could be read."""
        found, graph = self.found, self.graph
        if not (isinstance(found, Found) and isinstance(graph, Graph) and self.structure):
            return ""
        coding = f" of {CODINGS[found.coding]}" if found.coding else ""
        undirected = f" ({len(graph.lines):,} undirected)" if len(graph.lines) else ""
        edges = counted(graph.edge_count, "edge") + undirected
        nodes = counted(graph.size, "node") + (f" ({len(graph.hidden):,} hidden)" if graph.hidden else "")
        article = "an" if self.structure.kind is Kind.ADMG else "a"
        return f"{TITLES[found.format]}{coding}, {nodes}, {edges}, {article} {self.structure.kind}"

    @property
    def note(self) -> Note:
        return assumed("read-as", f"{isolated(self.name)} was read as {self.summary}.")

    @property
    def cell_in_words(self) -> str:
        """How one cell of a matrix is read. Empty if this is no matrix with an arrow."""
        if not (self.has_direction and isinstance(self.graph, Graph) and len(self.graph.arrows)):
            return ""
        a, b = map(isolated, self.graph.names(self.graph.arrows[0].tolist()))
        row, column = (b, a) if self.matrix_direction == "column-to-row" else (a, b)
        return f"Row {row}, column {column} is read as “{a} causes {b}”."
