"""Putting two graphs on the same nodes, and saying how."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from sidviz.graph.core import Graph, GraphError
from sidviz.graph.edit import renamed, with_nodes
from sidviz.graph.phrases import joined, listing, shown

Match = Literal["name", "position"] | Mapping[str, str]
"""A mapping pairs names of the estimate with names of the truth; the rest go by name."""


class NoCommonNames(GraphError):
    """The graphs cannot be scored until the user says which nodes belong together."""


@dataclass(frozen=True)
class Matched:
    true: Graph
    estimate: Graph
    notes: tuple[str, ...] = ()
    only_true: tuple[str, ...] = ()
    only_estimate: tuple[str, ...] = ()

    @property
    def all_notes(self) -> tuple[str, ...]:
        """How each graph was read, then how they were matched."""
        sides = (("Truth", self.true), ("Estimate", self.estimate))
        return (*(f"{side}: {note}" for side, graph in sides for note in graph.notes), *self.notes)


def match_nodes(true: Graph, estimate: Graph, match: Match = "name") -> Matched:
    """Both graphs on the truth's nodes, followed by those that only the estimate has."""
    if isinstance(match, str) and match not in ("name", "position"):
        raise GraphError(f"match is “name”, “position” or a mapping of names, not {shown(match)}.")
    pairs = {} if isinstance(match, str) else dict(match)
    if match == "position" or (not pairs and _only_positions(true, estimate)):
        return _by_position(true, estimate)
    notes = []
    if true.named != estimate.named and not pairs and true.size and estimate.size:
        notes.append("The matrix has no names: its rows, counted from 0, were matched to the numbered nodes.")
    if true.nodes == estimate.nodes and not pairs:
        return Matched(true, estimate, tuple(notes))

    for theirs, ours in pairs.items():
        if theirs not in estimate.index or ours not in true.index:
            side, name = ("truth", ours) if theirs in estimate.index else ("estimate", theirs)
            pair = joined("with", (str(theirs), str(ours)))
            raise GraphError(f"Cannot pair {pair}: the {side} has no node {shown(name)}.")
    if pairs:
        notes.append(f"Paired as asked: {_pairing(pairs)}.")
    names = [pairs.get(name, name) for name in estimate.nodes]
    ours_left = _by_folded_name(set(true.nodes).difference(names))
    theirs_left = _by_folded_name(name for name in names if name not in true.index)
    loose = {name: ours_left[key] for key, name in theirs_left.items() if key in ours_left}
    if loose:
        notes.append(f"Matched ignoring case and outer spaces: {_pairing(loose)}.")
    estimate = renamed(estimate, [loose.get(name, name) for name in names])

    only_true = tuple(name for name in true.nodes if name not in estimate.index)
    only_estimate = tuple(name for name in estimate.nodes if name not in true.index)
    if true.size and estimate.size and len(only_true) == true.size:
        raise NoCommonNames(
            f"The graphs have no node name in common (truth: {listing(true.nodes, 3)}; estimate: "
            f"{listing(estimate.nodes, 3)}). Choose to match them by position, or pair the names."
        )
    for side, missing in (("estimate", only_true), ("truth", only_estimate)):
        if missing:
            notes.append(f"Missing from the {side}, so taken as isolated there: {listing(missing)}.")
    nodes = true.nodes + only_estimate
    return Matched(
        with_nodes(true, nodes), with_nodes(estimate, nodes), tuple(notes), only_true, only_estimate
    )


def _only_positions(a: Graph, b: Graph) -> bool:
    """Whether a matrix without names meets something that its row numbers do not name."""
    if (a.named and b.named) or not a.size or not b.size:
        return False
    if not a.named and not b.named:
        return a.size != b.size
    matrix, other = (b, a) if a.named else (a, b)
    return not set(other.nodes) <= set(matrix.nodes)


def _by_position(true: Graph, estimate: Graph) -> Matched:
    if true.size != estimate.size:
        raise GraphError(
            f"The truth has {true.size:,} nodes and the estimate {estimate.size:,}, so they cannot be "
            "matched by position. Give both graphs names; note that an edge list omits isolated nodes."
        )
    if true.nodes == estimate.nodes:
        return Matched(true, estimate)
    notes = [f"Nodes were matched by position: {_pairing(dict(zip(estimate.nodes, true.nodes)), 3)}."]
    for side, graph in (("truth", true), ("estimate", estimate)):
        numbered = [re.fullmatch(r"\D*(\d{1,9})", name) for name in graph.nodes]
        numbers = [int(found[1]) for found in numbered if found]
        if len(numbers) == graph.size and numbers != sorted(numbers):
            notes.append(
                f"Check that match: the {side} lists its nodes out of numerical order "
                f"({listing(graph.nodes)}), and that order was used."
            )
    return Matched(true, renamed(estimate, true.nodes), tuple(notes))


def _by_folded_name(names: Iterable[str]) -> dict[str, str]:
    """Names by their folded form, without those that folding would confuse."""
    folded = {name: unicodedata.normalize("NFC", name).strip().casefold() for name in names}
    counts = Counter(folded.values())
    return {key: name for name, key in folded.items() if counts[key] == 1}


def _pairing(pairs: Mapping[str, str], limit: int = 6) -> str:
    return listing((joined("=", pair) for pair in pairs.items()), limit)
