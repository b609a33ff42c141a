"""Where a run's graphs come from: Python values, or files with the choices on how to read them."""

import os
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from sidviz.formats.arguments import as_graph, direction_was_assumed
from sidviz.formats.common.found import Found
from sidviz.formats.reader import CannotOpen, file_bytes
from sidviz.formats.reading import Reading
from sidviz.graph import MAX_NODES, Graph, GraphError
from sidviz.graph.edit import with_notes
from sidviz.graph.phrases import isolated


class Loaded(NamedTuple):
    graph: Graph
    is_matrix: bool
    """Whether it could be read in the other direction."""
    is_sure: bool = True
    """False if the names in the other graph might show that a first row is a header, or that it is none."""


class Input(ABC):
    name: str

    @abstractmethod
    def load(self, known: Collection[str]) -> Loaded:
        """``known`` holds the names in the other graph."""


@dataclass(frozen=True)
class File(Input):
    name: str
    reading: Reading
    content: bytes | None = field(default=None, repr=False, compare=False)
    """Without it, the name is a path on this machine."""
    limit: int = MAX_NODES

    def data(self) -> bytes:
        return file_bytes(self.name) if self.content is None else self.content

    def found(self, known: Collection[str] = ()) -> Found:
        return self.reading.scan(self.data(), self.limit, known)

    def load(self, known: Collection[str]) -> Loaded:
        try:
            found = self.found(known)
            graph = found.graph(self.reading.threshold, self.reading.other_edges)
        except CannotOpen:
            raise
        except GraphError as error:
            raise type(error)(f"{isolated(self.name)}: {error}") from None
        if found.weighted and not graph.is_acyclic and (advice := found.cycle_advice()):
            graph = with_notes(graph, (*graph.notes, advice))
        return Loaded(graph, bool(found.direction), not found.roles or found.roles.sure)


@dataclass(frozen=True)
class Absent(Input):
    """A file that is not among those uploaded. Its name is never looked up on the server."""

    name: str

    def load(self, known: Collection[str]) -> Loaded:
        raise GraphError(f"There is no file {isolated(self.name)}.")


def load(value: Any, known: Collection[str] = ()) -> Loaded:
    """In a study, a string is a path."""
    if isinstance(value, Loaded):
        return value
    if isinstance(value, Input):
        return value.load(known)
    graph = as_graph(Path(value) if isinstance(value, str) else value)
    return Loaded(graph, direction_was_assumed(graph))


def name_of(value: Any) -> str | None:
    if isinstance(value, Input):
        return value.name
    return os.fspath(value) if isinstance(value, str | os.PathLike) else None


def identity(value: Any) -> object:
    """The same for inputs that are surely the same graph."""
    return value if isinstance(value, str | os.PathLike | File | Absent) else id(value)
