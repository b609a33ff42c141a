"""How a reader gathers what a file holds."""

import math
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from sidviz.formats.common.attributes import MarkReader
from sidviz.formats.common.found import ARROW, HEAD, TAIL, EndMarks, Found, check_edge_count, clean_name
from sidviz.formats.common.verdicts import verdicts_in
from sidviz.graph import GraphError
from sidviz.graph.annotations import Annotations
from sidviz.graph.core import check_names, check_size
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import isolated, joined, listing, shown

EdgeData = Mapping[Any, object]
"""The attributes of an edge."""


class NumberedEdges:
    """Gathers edges between the numbers of nodes."""

    def __init__(self) -> None:
        self._pairs, self._ends, self._weights = array("q"), array("b"), array("d")
        self._lags: dict[int, float] = {}
        self.verdicts: defaultdict[str, dict[int, bool]] = defaultdict(dict)
        """For each attribute that says yes or no, what it says, by the number of the edge."""

    def add(self, a: int, b: int, ends: EndMarks, weight: float, attributes: EdgeData | None) -> None:
        """Adds an edge. Of its attributes, the lag and any verdicts are kept."""
        if attributes:
            if (lag := attributes.get("lag")) is not None:
                self._lags[len(self._weights)] = stated_lag(lag)
            for name, is_yes in verdicts_in(attributes).items():
                self.verdicts[name][len(self._weights)] = is_yes
        self._pairs.extend((a, b))
        self._ends.extend(ends)
        self._weights.append(weight)

    def between(self, nodes: list[str], notes: Notes) -> Found:
        """The edges as found between the nodes of these names."""
        pairs = np.array(self._pairs, dtype=np.intp).reshape(-1, 2)
        ends = np.array(self._ends, dtype=np.int8).reshape(-1, 2)
        found = Found(nodes, pairs, ends, np.array(self._weights), notes=notes, verdicts=self.verdicts)
        if lags := self._lags:
            found.lags = np.full(len(pairs), np.nan)
            found.lags[list(lags)] = list(lags.values())
        return found


class Collector(NumberedEdges):
    """Gathers a file's graph node by node and edge by edge, by name."""

    def __init__(self) -> None:
        super().__init__()
        self.index: dict[str, int] = {}
        self.notes = Notes()
        self.hidden: list[str] = []
        self.annotations = Annotations()
        self.marks = MarkReader()

    def node(self, name: str) -> int:
        """The number of a node, which is added if it is new."""
        if name in self.index:
            return self.index[name]
        name = clean_name(name)
        check_size(len(self.index) + (name not in self.index))
        return self.index.setdefault(name, len(self.index))

    def declare(self, names: Collection[str], latent: Iterable[str] = ()) -> None:
        """Adds the nodes that a format lists, where a repeated name is a mistake, and hides the latent."""
        check_names([clean_name(name) for name in names])
        for name in names:
            self.node(name)
        self.hide(latent)

    def declare_labelled(self, names: Mapping[str, str], latent: Iterable[str] = ()) -> None:
        """Declares nodes by their labels. ``names`` maps each id to its label, and ``latent`` holds ids."""
        self.declare(names.values(), [names[key] for key in latent])
        if any(key != name for key, name in names.items()):
            self.notes.assume("labels", "Nodes are named by their labels.")

    def hide(self, names: Iterable[str]) -> None:
        if latent := list(dict.fromkeys(map(clean_name, names))):
            self.hidden += latent
            self.notes.assume("latent-nodes", lambda name: f"Latent nodes: {listing(map(name, latent))}.")

    def note_selection(self, names: Collection[str]) -> None:
        if names:
            text = "Selection nodes count like any other"
            self.notes.assume("selection-nodes", lambda name: f"{text}: {listing(map(name, names))}.")

    def edge(
        self,
        a: str,
        b: str,
        ends: EndMarks = ARROW,
        weight: float = math.nan,
        attributes: EdgeData | None = None,
    ) -> None:
        """Adds an edge, and its nodes if they are new."""
        first, second = self.node(a), self.node(b)
        if ends == (HEAD, TAIL):
            first, second, ends = second, first, ARROW
        self.add(first, second, ends, weight, attributes)
        check_edge_count(len(self._weights))

    def stated_edge(self, a: str, b: str, default: EndMarks, attributes: EdgeData) -> None:
        """Adds an edge with the marks and the weight that its attributes state."""
        ends = self.marks.ends(attributes, default, a, b)
        self.edge(a, b, ends, stated_weight(attributes.get("weight"), a, b), attributes)

    def found(self, *, feedback: bool = False, kind: str = "", declares_order: bool = False) -> Found:
        if unknown := listing(map(shown, self.marks.unknown_types)):
            text = f"These edge types are not known and changed no edge: {unknown}."
            self.notes.assume("unknown-edge-types", text)
        spellings: dict[str, list[str]] = {}
        for name in self.index:
            plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".").removesuffix(".0")
            spellings.setdefault(plain, []).append(name)
        if alike := [joined("/", names) for names in spellings.values() if len(names) > 1]:
            self.notes.assume(
                "alike-names", f"These names look alike but were kept as different nodes: {listing(alike)}."
            )
        found = self.between(list(self.index), self.notes)
        found.hidden, found.annotations = self.hidden, self.annotations
        return replace(found, feedback=feedback, kind=kind, declares_order=declares_order)


def network(names: list[str], families: list[tuple[str, list[str]]], complaint: str) -> Collector:
    """Gathers a Bayesian network from its nodes, and from each child with its parents.

    ``complaint`` is the error for a ``{name}`` in the family of a ``{child}`` that is not among the nodes.
    """
    check_edge_count(sum(len(parents) for _, parents in families))
    graph = Collector()
    graph.declare(names)
    for child, parents in families:
        for name in (child, *parents):
            if clean_name(name) not in graph.index:
                raise GraphError(complaint.format(name=shown(name), child=isolated(child)))
        for parent in parents:
            graph.edge(parent, child)
    return graph


def check_one_graph(count: int, holder: str = "file") -> None:
    if count > 1:
        raise GraphError(f"The {holder} holds {count} graphs. Keep one per file.")


def declared_ends(names: Mapping[str, str], edge: Mapping[str, str]) -> tuple[str, str]:
    """The names for the ids in an edge's ``source`` and ``target``."""
    for end in (edge.get("source", ""), edge.get("target", "")):
        if end not in names:
            raise GraphError(f"An edge refers to the node {shown(end)}, which the file does not declare.")
    return names[edge["source"]], names[edge["target"]]


def stated_weight(value: object, a: str, b: str) -> float:
    """The weight attribute of an edge in a structured format, or NaN if it has none."""
    if value is None:
        return math.nan
    try:
        if math.isfinite(weight := float(value if isinstance(value, int | float) else str(value))):
            return weight
    except (ValueError, OverflowError):
        pass
    ends = listing((a, b))
    raise GraphError(f"The weight of the edge between {ends} is NaN or no number: {shown(str(value))}.")


def stated_lag(value: object) -> float:
    """A lag as a positive number, or NaN if it is not whole. tigramite counts lags down from 0."""
    with suppress(ValueError):
        if (lag := abs(float(str(value)))).is_integer():
            return lag
    return math.nan
