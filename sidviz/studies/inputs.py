"""Where a run's graphs come from: a file, a Python value, or one matrix of a stack.

An input is fixed when it is made. A value is copied, a path is made absolute, and a file remembers a checksum
of what it first held. Two runs have the same input only if they hold the same object.
"""

import os
import pickle
import zlib
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.arguments import direction_was_assumed, marks_in, unwrapped
from sidviz.formats.common.found import Found
from sidviz.formats.common.matrices import is_a
from sidviz.formats.lagged.stacks import IsStack
from sidviz.formats.reader import CannotOpen, file_bytes
from sidviz.formats.reading import Reading
from sidviz.graph import MAX_NODES, Graph, GraphError
from sidviz.graph.edit import with_notes
from sidviz.graph.notes import doubt
from sidviz.graph.packed import sibling_masks
from sidviz.graph.phrases import counted, isolated

AS_DETECTED = Reading()


class Input(ABC):
    """One side of a run."""

    @abstractmethod
    def load(self, known: Collection[str] = ()) -> "Loaded":
        """Read the graph. ``known`` holds the names in the other graph."""

    @property
    def file(self) -> "File | None":
        """The file that the graph is in, if any."""
        return None

    def with_coding(self, coding: str) -> "Input":
        """The same matrix, to be read with another coding. What is no matrix stays as it is."""
        return self

    @cached_property
    def stack(self) -> NDArray[Any]:
        """The matrices of an input that holds several."""
        try:
            self.load()
        except IsStack as error:
            return error.matrices
        raise GraphError("A matrix of a stack was asked for, but this is a single graph.")


@dataclass(frozen=True, eq=False)
class Loaded(Input):
    """A graph that has been read."""

    graph: Graph
    is_matrix: bool = False
    """Whether it could be read in the other direction."""
    is_sure: bool = True
    """False if the names in the other graph might show that a first row is a header, or that it is none."""
    coding: str = ""
    """What the values of a matrix were taken for, if nobody said."""

    def load(self, known: Collection[str] = ()) -> "Loaded":
        return self

    @cached_property
    def fingerprint(self) -> bytes:
        """A hash of the nodes, their order and the edges, which is the same in any process."""
        graph = self.graph
        edges = pickle.dumps([*graph.parent_masks, *sibling_masks(graph)])
        rest = ascii((graph.nodes, graph.marks, graph.hidden)).encode()
        return blake2b(edges + rest, digest_size=12).digest()


@dataclass(eq=False)
class File(Input):
    """A file on disk, in a zip or in an upload, which is read when it is needed."""

    name: str
    """The file's name as the user knows it."""
    reading: Reading = AS_DETECTED
    source: bytes | str | None = field(default=None, repr=False)
    """Its content, or its absolute path. None for a file that is missing from an upload or a zip."""
    limit: int = MAX_NODES
    shares_threshold: bool = False
    """Whether this is a truth whose threshold was given for both sides, and so perhaps not meant for it."""
    checksum: int | None = None

    @classmethod
    def on_disk(cls, name: str, reading: Reading = AS_DETECTED, limit: int = MAX_NODES) -> "File":
        return cls(name, reading, name if os.path.isabs(name) else os.path.join(os.getcwd(), name), limit)

    @property
    def file(self) -> "File":
        return self

    def data(self) -> bytes:
        """The content. A file that has changed since it was first read is refused."""
        if self.source is None:
            raise CannotOpen(f"There is no file {isolated(self.name)}.")
        if isinstance(self.source, bytes):
            return self.source
        data = file_bytes(self.source, self.name)
        if self.checksum not in (None, checksum := zlib.crc32(data)):
            raise CannotOpen(f"{isolated(self.name)} has changed since it was scored. Score the study again.")
        self.checksum = checksum
        return data

    def found(self, known: Collection[str] = ()) -> Found:
        return self.reading.scan(self.data(), self.limit, known)

    def load(self, known: Collection[str] = ()) -> Loaded:
        try:
            found = self.found(known)
            graph = found.graph(self.reading.threshold, self.reading.other_edges)
        except CannotOpen:
            raise
        except GraphError as error:
            error.args = (f"{isolated(self.name)}: {error}",)
            raise
        if found.weighted and not graph.is_acyclic and (advice := found.cycle_advice()):
            graph = with_notes(graph, (*graph.notes, advice))
        if self.shares_threshold and (cut := found.count_below(self.reading.threshold)):
            text = f"The threshold also removed {counted(cut, 'true edge')}. It applies to both graphs."
            note = doubt("cut-truth", text, estimate_threshold=self.reading.threshold)
            graph = with_notes(graph, (*graph.notes, note))
        coding = "" if self.reading.coding else found.coding
        return Loaded(graph, bool(found.direction), not found.roles or found.roles.sure, coding)

    def with_coding(self, coding: str) -> "File":
        return replace(self, reading=replace(self.reading, coding=coding))


@dataclass(frozen=True, eq=False)
class Value(Input):
    """An array that nobody else holds."""

    value: NDArray[Any]
    reading: Reading = AS_DETECTED

    def load(self, known: Collection[str] = ()) -> Loaded:
        graph = self.reading.convert(self.value)
        is_matrix = direction_was_assumed(graph)
        if self.reading.coding:
            return Loaded(graph, is_matrix)
        has_marks = any(note.kind == "coding" for note in graph.notes)
        marks = marks_in(unwrapped(self.value)) if has_marks else None
        coding = marks or ("binary" if graph.weights is None else "weights")
        return Loaded(graph, is_matrix, coding=coding)

    def with_coding(self, coding: str) -> "Value":
        return replace(self, reading=replace(self.reading, coding=coding))


@dataclass(frozen=True, eq=False)
class Draw(Input):
    """One matrix of a stack, such as a draw from a posterior."""

    whole: Input
    place: int
    reading: Reading = AS_DETECTED

    @property
    def file(self) -> File | None:
        return self.whole.file

    @property
    def matrix(self) -> Value:
        stack, place = self.whole.stack, self.place
        if place >= len(stack):
            raise GraphError(f"There is no matrix {place}: the stack has {len(stack):,}, counted from 0.")
        return Value(stack[place], self.reading)

    def load(self, known: Collection[str] = ()) -> Loaded:
        return self.matrix.load()

    def with_coding(self, coding: str) -> "Draw":
        return replace(self, reading=replace(self.reading, coding=coding))


@dataclass(frozen=True, eq=False)
class Refused(Input):
    """A value that is no graph. Its run fails when its turn comes."""

    error: GraphError

    def load(self, known: Collection[str] = ()) -> Loaded:
        raise self.error


def as_input(value: object, reading: Reading = AS_DETECTED) -> Input:
    """An input that stays as ``value`` is now, whatever its owner does to it later. A string is a path."""
    if isinstance(value, str | os.PathLike):
        return File.on_disk(os.fsdecode(value), reading)
    if is_a(value, "torch", "Tensor"):
        value = unwrapped(value)
    if type(value) is np.ndarray:
        return Value(value.copy(), reading)
    try:
        if isinstance(value, np.ndarray):
            return Value(value, reading).load()
        graph = reading.convert(value)
        return Loaded(graph, direction_was_assumed(graph))
    except GraphError as error:
        return Refused(error)


def name_of(given: Input) -> str | None:
    return given.file.name if given.file else None
