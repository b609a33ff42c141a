"""What a file holds, before the choices that make it a Graph: a threshold, and what to do with odd edges."""

import bisect
import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, Context, Decimal
from functools import cached_property, partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.matrices import mirrored
from sidviz.formats.common.roles import Roles
from sidviz.graph import Graph, GraphError
from sidviz.graph.annotations import Annotations
from sidviz.graph.core import Marked, Pairs, changed, check_names
from sidviz.graph.edit import mark_between, renamed
from sidviz.graph.notes import Note, Notes, assumed, doubt
from sidviz.graph.phrases import counted, joined, listing, shown

MAX_BYTES = 200 * 1024 * 1024
MAX_EDGES = 5_000_000
OTHER_EDGES = ("drop", "undirected")
Threshold = float | Literal["acyclic"]

# An edge is the pair of marks at its two ends.
TAIL, HEAD, CIRCLE = 0, 1, 2
EndMarks = tuple[int, int]
ARROW, LINE = (TAIL, HEAD), (TAIL, TAIL)
_SYMBOLS = [[mark_between(first, second) for second in "->o"] for first in "->o"]

_NO_WEIGHTS = "The threshold was not applied, because there are no weights."
_NO_WIDTH = "\u200b\u2060 "  # Web pages leave these spaces around a name.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]+")


class OtherEdges(GraphError):
    """There are edges that no one kind of graph has, and the user has not said what to do with them."""

    remedies = tuple({"other_edges": choice} for choice in OTHER_EDGES)


class TooLarge(GraphError):
    """The file was not read to its end, so nothing is known about the graph in it."""


def clean_name(name: str) -> str:
    """A name as every reader keeps it and every writer can hold it: trimmed, and on one line."""
    return unicodedata.normalize("NFC", _CONTROL.sub(" ", name)).strip().strip(_NO_WIDTH).strip()


def with_clean_names(graph: Graph) -> Graph:
    """The graph as a reader would name its nodes. One made in Python may have any names."""
    originals: dict[str, str] = {}
    for name in graph.nodes:
        cleaned = clean_name(name)
        if not cleaned:
            raise GraphError(f"Cannot write the name {shown(ascii(name)[1:-1])}, which is blank. Rename it.")
        if cleaned in originals:
            both = listing(shown(ascii(each)[1:-1]) for each in (originals[cleaned], name))
            raise GraphError(f"In a file, {both} would both be called {shown(cleaned)}. Rename one.")
        originals[cleaned] = name
    return graph if tuple(originals) == graph.nodes else renamed(graph, list(originals))


def ends_of(symbol: str) -> EndMarks:
    """The marks of an edge drawn in text, such as ``-->``, ``<-``, ``o-o`` or ``@->``."""
    marks = {"<": HEAD, ">": HEAD, "o": CIRCLE, "@": CIRCLE}
    symbol = {"→": "->", "←": "<-", "↔": "<->"}.get(symbol, symbol)
    return marks.get(symbol[0], TAIL), marks.get(symbol[-1], TAIL)


def check_unpacked(size: int) -> None:
    """Refuses a file, or a member of an archive, of too many bytes."""
    if size > MAX_BYTES:
        # A rounded size could equal the limit, and the size of a pipe is not known at all.
        raise TooLarge(f"The file is too large: the limit is {MAX_BYTES >> 20} MB, also after unpacking.")


def check_edge_count(count: int) -> None:
    if count > MAX_EDGES:
        raise TooLarge(f"The file declares more than {MAX_EDGES:,} edges, which is the limit.")


@dataclass
class Found:
    """The nodes and edges that a reader found. :meth:`graph` makes a Graph of them."""

    nodes: list[str]
    edges: Pairs
    ends: NDArray[np.int8]
    """The marks of each edge. A lone arrowhead is always at the second node."""
    weights: NDArray[np.float64]
    """NaN for an edge without one."""
    named: bool = True
    feedback: bool = False
    """Whether arrows in both directions are a feedback loop, rather than the way to write a -- b."""
    notes: Notes = field(default_factory=Notes)
    hidden: list[str] = field(default_factory=list)
    """The nodes that the file marks as latent."""
    kind: str = ""
    """``"mag"`` or ``"pag"`` if the source says so."""
    annotations: Annotations = field(default_factory=Annotations)
    format: str = ""
    coding: str = ""
    direction: str = ""
    """The direction in which it was read, for a matrix whose direction is the reader's to choose."""
    direction_stated: str = ""
    roles: Roles | None = None
    """How the columns of an edge list were understood."""
    declares_order: bool = False
    """Whether the source lists its nodes apart from its edges, in an order that somebody chose."""
    lags: NDArray[np.float64] | None = None
    """For each edge, how many steps before its second node its first is. NaN where none is given."""
    greatest_lag: int = 0
    """The last lag of an array of lags, even if no edge has it."""
    verdicts: Mapping[str, Mapping[int, bool]] = field(default_factory=dict)
    """For each column or attribute that says yes or no to edges, what it says, by the number of the edge."""
    cut: int = 0
    """How many weights were not listed, being below the threshold."""

    @property
    def has_edges(self) -> bool:
        return bool(len(self.edges))

    @cached_property
    def weighted(self) -> bool:
        return bool(((self.weights != 1) & ~np.isnan(self.weights)).any())

    @cached_property
    def acyclic_threshold(self) -> float | None:
        """The smallest threshold that leaves no cycle. Equal weights both ways count as undirected."""
        is_arrow = (self.ends == ARROW).all(axis=1)
        edges, weights = self.edges[is_arrow], self.weights[is_arrow]
        opposite = mirrored(len(self.nodes), edges[:, 0], edges[:, 1])
        one_way = (
            (opposite < 0) | (weights != weights[opposite]) | (edges[:, 0] == edges[:, 1]) | self.feedback
        )
        edges, sizes = edges[one_way], np.abs(weights[one_way])
        candidates = np.unique(np.append(sizes[~np.isnan(sizes)], 0.0))
        first = bisect.bisect_left(
            candidates, True, key=lambda limit: Graph.build(self.nodes, edges[~(sizes <= limit)]).is_acyclic
        )
        return float(candidates[first]) if first < len(candidates) else None

    def cycle_advice(self) -> Note | None:
        """A note with the threshold that would remove all cycles, for a graph that came out cyclic."""
        if not self.weighted or not (least := self.acyclic_threshold):
            return None
        text = f"A threshold of {(short := self.shortened(least))} is just enough to remove all cycles."
        return doubt("acyclic-threshold", text, threshold=short)

    def count_below(self, threshold: Threshold | None) -> int:
        """How many edges a threshold removes."""
        limit = self.settled(threshold, Notes()) if self.weighted else None
        return int(np.count_nonzero((self.weights != 0) & (np.abs(self.weights) <= limit))) if limit else 0

    def shortened(self, threshold: float) -> float:
        """The threshold rounded up to as few digits as keep the same edges, but at least two."""
        sizes = np.abs(self.weights)
        return rounded_up(threshold, sizes[sizes > threshold].min(initial=math.inf))

    def with_bidirected(self, pairs: Pairs) -> "Found":
        """A copy that also has ``a <-> b``, without a weight, for each of these pairs."""
        ends = np.concatenate([self.ends, np.full(pairs.shape, HEAD, np.int8)])
        weights = np.append(self.weights, np.full(len(pairs), np.nan))
        return replace(self, edges=np.concatenate([self.edges, pairs]), ends=ends, weights=weights)

    def graph(self, threshold: Threshold | None = None, other_edges: str | None = None) -> Graph:
        """Applies the threshold, settles self-loops and odd edges, and makes the checked Graph."""
        if other_edges not in (None, *OTHER_EDGES):
            raise GraphError(f"other_edges is “drop” or “undirected”, not {shown(str(other_edges))}.")
        check_names(self.nodes)
        limit = self.settled(threshold, notes := Notes())
        notes[:0] = [note for note in self.notes if not (limit and "threshold" in note.remedy)]
        kept = self._above(limit, notes)
        is_loop = kept & (self.edges[:, 0] == self.edges[:, 1])
        loops = self._loops(is_loop, other_edges, notes)
        kept &= ~is_loop
        edges, ends, weights = self.edges[kept], self.ends[kept], self.weights[kept]

        is_arrow, is_line = (ends == ARROW).all(axis=1), (ends == LINE).all(axis=1)
        is_other = ~is_arrow & ~is_line
        two_way = np.zeros(len(edges), dtype=bool)
        opposite = mirrored(len(self.nodes), edges[is_arrow, 0], edges[is_arrow, 1])
        two_way[is_arrow] = opposite >= 0
        advice = self._lopsided(edges[is_arrow], np.abs(weights[is_arrow]), opposite)
        is_arrow &= ~two_way
        two_way &= edges[:, 0] < edges[:, 1]
        if two_way.any() and not self.feedback:
            is_line |= two_way
            if self.weighted or not self.coding:
                notes.append(both_directions(int(two_way.sum())))
            if advice:
                notes.append(advice)
            two_way[:], advice = False, None
        marks = _marked(edges[is_other], ends[is_other])
        which = partial(self._describe, marks, edges[two_way])
        if other_edges is None:
            if reason := self._conflict(marks, edges[is_arrow], edges[is_line], bool(two_way.any())):
                choice = "choose to drop these or to treat them as undirected."
                sentences = f"The graph has {which(str)}.", f"{reason}: {choice}", advice, loops
                raise OtherEdges(" ".join(filter(None, sentences)))
        elif is_other.any() or two_way.any():
            done = "Dropped" if other_edges == "drop" else "Treated as undirected"
            notes.assume("other-edges", lambda name: f"{done}: {which(name)}.")
            if other_edges == "undirected":
                # A pair may have both an arrow and a bidirected edge. It keeps the arrow.
                keys = edges.min(axis=1) * len(self.nodes) + edges.max(axis=1)
                is_line |= (is_other | two_way) & ~np.isin(keys, keys[is_arrow])
        if loops:
            raise OtherEdges(loops)
        own = weights[is_arrow] if self.weighted and not np.isnan(weights[is_arrow]).any() else None
        graph = Graph.checked(
            self.nodes,
            edges[is_arrow],
            edges[is_line],
            weights=own,
            named=self.named,
            notes=notes,
            hidden=self.hidden,
            marks=() if other_edges else marks,
            declared_kind="" if other_edges else self.kind,
        )
        return changed(
            graph,
            declares_order=self.declares_order,
            direction_stated=self.direction_stated,
            annotations=self.annotations,
        )

    def settled(self, threshold: Threshold | None, notes: Notes) -> float | None:
        """The threshold as a number."""
        if isinstance(threshold, str) and threshold == "acyclic":
            if (least := self.acyclic_threshold if self.weighted else None) is not None:
                used = f"which keeps the weights above {self.shortened(least)}"
                notes.assume("acyclic-threshold", f"The smallest threshold without a cycle was used, {used}.")
            elif self.weighted:
                raise GraphError("No threshold removes all cycles, since the edges of one have no weights.")
            else:
                notes.append(unused(_NO_WEIGHTS))
            return least
        with suppress(TypeError, ValueError):
            if threshold is None or (np.ndim(threshold) == 0 and 0 <= threshold < math.inf):
                return threshold
        raise GraphError(
            "The threshold applies to absolute weights: it is a number, zero or more, or “acyclic”."
        )

    def _conflict(self, marks: list[Marked], arrows: Pairs, lines: Pairs, has_two_way: bool) -> str:
        """Why the edges cannot be kept as they are, if they cannot."""
        if has_two_way:
            return "Two nodes cannot have an arrow each way"
        if not marks:
            return ""
        if len(lines) and not self.kind and all(symbol == "<->" for _, symbol, _ in marks):
            return "Beside undirected edges, a bidirected one is how PC marks a conflict, not a hidden cause"
        try:
            Graph.checked(self.nodes, arrows, lines, marks=marks)
        except GraphError as error:
            return f"{error} Otherwise"
        return ""

    def _loops(self, is_loop: NDArray[np.bool_], other_edges: str | None, notes: Notes) -> str:
        """Notes that the self-loops were dropped, or returns the complaint about them."""
        if not is_loop.any():
            return ""
        names = [self.nodes[node] for node in np.unique(self.edges[is_loop, 0])]
        if other_edges:
            notes.append(dropped_loops(names))
            return ""
        text = f"Self-loop at {listing(names)}: a node cannot cause itself. Choose to drop such edges"
        largest = np.abs(self.weights[is_loop]).max()
        if self.weighted and largest < np.abs(self.weights).max():
            return f"{text}, or set a threshold of {self.shortened(largest)} or more."
        return f"{text}."

    def _lopsided(self, arrows: Pairs, sizes: NDArray[np.float64], opposite: NDArray[np.intp]) -> Note | None:
        """Advice for pairs with unequal weights in the two directions, which is no way to write a -- b."""
        weaker = np.flatnonzero((opposite >= 0) & (sizes < sizes[opposite]))
        if not len(weaker):
            return None
        worst = weaker[np.argmin(sizes[weaker] / sizes[opposite[weaker]])]
        b, a = (self.nodes[node] for node in arrows[worst])
        strong, weak, enough = sizes[opposite[worst]], sizes[worst], self.shortened(sizes[weaker].max())
        size = len(self.nodes)
        is_uncut = size > 2 and np.count_nonzero(opposite >= 0) >= 0.9 * size * (size - 1)
        return (doubt if is_uncut and not self.feedback and weak < strong / 4 else assumed)(
            "lopsided-weights",
            lambda name: (
                f"{joined('→', (name(a), name(b)))} weighs {strong:.3g} but its reverse {weak:.3g}. "
                f"A threshold of {enough} removes the weaker direction of every such pair."
            ),
            threshold=enough,
        )

    def _above(self, threshold: float | None, notes: Notes) -> NDArray[np.bool_]:
        """Which edges the threshold keeps."""
        if not self.weighted:
            if threshold:
                notes.append(unused(_NO_WEIGHTS))
            return np.ones(len(self.edges), dtype=bool)
        kept = ~(np.abs(self.weights) <= (threshold or 0))
        notes.append(threshold_note(threshold, int(kept.sum()), len(kept) + self.cut))
        return kept

    def _describe(self, marks: list[Marked], loops: Pairs, name: Callable[[str], str]) -> str:
        """Counts and lists the marked edges and the two-node cycles, for a sentence."""
        nodes, parts = [name(node) for node in self.nodes], []
        for noun, is_bidirected in (("bidirected edge", True), ("circle edge", False)):
            if picked := [mark for mark in marks if (mark[1] == "<->") == is_bidirected]:
                drawn = (joined(symbol, (nodes[a], nodes[b])) for a, symbol, b in picked)
                parts.append(f"{counted(len(picked), noun)} ({listing(drawn, 4)})")
        if cycles := dict.fromkeys(map(tuple, loops.tolist())):
            drawn = (joined("→", (nodes[a], nodes[b], nodes[a])) for a, b in cycles)
            parts.append(f"{counted(len(cycles), 'two-node cycle')} ({listing(drawn, 4)})")
        return listing(parts)


def _marked(edges: Pairs, ends: NDArray[np.int8]) -> list[Marked]:
    return [(a, _SYMBOLS[first][second], b) for (a, b), (first, second) in zip(edges.tolist(), ends.tolist())]


def rounded_up(number: float, below: float) -> float:
    """The number rounded up to two digits, or to as many more as keep it under ``below``."""
    exact = Decimal(repr(float(number)))
    roundings = (float(Context(digits, ROUND_CEILING).plus(exact)) for digits in range(2, 18))
    return next((each for each in roundings if each < below), float(number))


def unused(text: str) -> Note:
    """The note that a choice which the user made had no effect."""
    return assumed("option-unused", text)


def both_directions(count: int) -> Note:
    pairs = counted(count, "undirected edge")
    return assumed("both-directions", f"Pairs given in both directions were read as {pairs}.")


def dropped_loops(names: list[str]) -> Note:
    count = counted(len(names), "self-loop")
    return assumed("self-loops", lambda name: f"Dropped: {count} ({listing(map(name, names))}).")


def threshold_note(threshold: float | None, kept: int, count: int) -> Note:
    if not threshold:
        return assumed("no-threshold", "Every non-zero weight was read as an edge.")
    return assumed("threshold", f"Kept the {kept:,} of {count:,} weights above {threshold:g} in size.")
