"""How a reader gathers what a file holds."""

import math
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.found import ARROW, HEAD, TAIL, EndMarks, Found, check_edge_count, clean_name
from sidviz.formats.common.verdicts import verdicts_in
from sidviz.graph import GraphError
from sidviz.graph.annotations import Annotations
from sidviz.graph.core import check_names, check_size
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import joined, listing, shown


class Extras:
    """The lags and verdicts among the attributes of edges, by the number of the edge."""

    def __init__(self) -> None:
        self.verdicts = defaultdict[str, dict[int, bool]](dict)
        self._lags: dict[int, float] = {}

    def add(self, edge: int, attributes: Mapping[Any, object]) -> None:
        if (lag := attributes.get("lag")) is not None:
            self._lags[edge] = stated_lag(lag)
        for name, is_yes in verdicts_in(attributes).items():
            self.verdicts[name][edge] = is_yes

    def lags(self, count: int) -> NDArray[np.float64] | None:
        """One for each of that many edges, with NaN where none was given. None if no edge has one."""
        if not self._lags:
            return None
        lags = np.full(count, np.nan)
        lags[list(self._lags)] = list(self._lags.values())
        return lags


class Collector:
    """Gathers a graph node by node and edge by edge."""

    def __init__(self) -> None:
        self.index: dict[str, int] = {}
        self.notes = Notes()
        self.hidden: list[str] = []
        self.annotations = Annotations()
        self._edges, self._ends, self._weights = array("q"), array("b"), array("d")
        self.extras = Extras()

    def node(self, name: str) -> int:
        if name not in self.index:
            name = clean_name(name)
            check_size(len(self.index) + (name not in self.index))
        return self.index.setdefault(name, len(self.index))

    def declare(self, names: list[str]) -> None:
        """Adds the nodes that a format lists, where a repeated name is a mistake."""
        check_names([clean_name(name) for name in names])
        for name in names:
            self.node(name)

    def note_labels(self, names: Mapping[str, str]) -> None:
        """Notes if nodes go by their labels. ``names`` maps the id of each node to its label."""
        if any(node != name for node, name in names.items()):
            self.notes.assume("labels", "Nodes are named by their labels.")

    def edge(
        self,
        a: str,
        b: str,
        ends: EndMarks = ARROW,
        weight: float = math.nan,
        attributes: Mapping[Any, object] | None = None,
    ) -> None:
        """Adds an edge. Of its attributes, the lag and any verdicts are kept."""
        pair = self.node(a), self.node(b)
        if attributes:
            self.extras.add(len(self._weights), attributes)
        if ends == (HEAD, TAIL):
            pair, ends = (pair[1], pair[0]), ARROW
        self._edges.extend(pair)
        self._ends.extend(ends)
        self._weights.append(weight)
        check_edge_count(len(self._weights))

    def found(self, *, feedback: bool = False, kind: str = "", declares_order: bool = False) -> Found:
        spellings: dict[str, list[str]] = {}
        for name in self.index:
            plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".").removesuffix(".0")
            spellings.setdefault(plain, []).append(name)
        if alike := [joined("/", names) for names in spellings.values() if len(names) > 1]:
            self.notes.assume(
                "alike-names", f"These names look alike but were kept as different nodes: {listing(alike)}."
            )
        return Found(
            list(self.index),
            np.array(self._edges, dtype=np.intp).reshape(-1, 2),
            np.array(self._ends, dtype=np.int8).reshape(-1, 2),
            np.array(self._weights, dtype=np.float64),
            feedback=feedback,
            notes=self.notes,
            hidden=self.hidden,
            kind=kind,
            annotations=self.annotations,
            declares_order=declares_order,
            lags=self.extras.lags(len(self._weights)),
            verdicts=self.extras.verdicts,
        )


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
