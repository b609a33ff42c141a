"""Putting two graphs on the same nodes, and saying how."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from sidviz.graph.classes.projections import projection_obstacle, to_admg, to_mag
from sidviz.graph.core import Graph, GraphError, given_names, known_names
from sidviz.graph.edit import edges_of, observed_nodes, renamed, with_hidden, with_nodes, with_notes
from sidviz.graph.matching.likeness import likely_pairs
from sidviz.graph.matching.numbering import numbering
from sidviz.graph.matching.order import better_order, has_accidental_order, order_doubts
from sidviz.graph.notes import Note, Notes, assumed, doubt, doubts_among
from sidviz.graph.packed import differing_cells
from sidviz.graph.phrases import joined, listing, shown

Match = Literal["name", "position"] | Mapping[str, str]
"""A mapping pairs names of the estimate with names of the truth; the rest go by name."""


class NoCommonNames(GraphError):
    """The graphs cannot be scored until the user says which nodes belong together."""

    remedies = ({"match": "position"},)


@dataclass(frozen=True)
class Matched:
    """Two graphs on the same nodes, with how they were matched and the names that only one had."""

    true: Graph
    estimate: Graph
    notes: tuple[Note, ...] = ()
    only_true: tuple[str, ...] = ()
    only_estimate: tuple[str, ...] = ()

    @property
    def all_notes(self) -> tuple[Note, ...]:
        """How each graph was read, then how they were matched."""
        sides = (("truth", self.true), ("estimate", self.estimate))
        return (*(note.about(side) for side, graph in sides for note in graph.notes), *self.notes)

    def noting(self, notes: Iterable[Note]) -> "Matched":
        """The same with further notes."""
        return replace(self, notes=(*self.notes, *notes))


def match_nodes(
    true: Graph,
    estimate: Graph,
    match: Match = "name",
    hidden: Iterable[str] = (),
    hide_missing: bool = False,
) -> Matched:
    """Both graphs on the truth's observed nodes, followed by those that only the estimate has.

    The truth has its hidden nodes after these. ``hidden`` names more of them, and ``hide_missing`` adds
    those that the estimate lacks.
    """
    if hide_missing and estimate.size:
        both = match_nodes(true, estimate, match, hidden := given_names(hidden))
        if not (lacking := both.only_true):
            return both
        text = f"Missing from the estimate, so taken as hidden: {listing(lacking)}."
        unpaired = [each for each in both.notes if each.kind == "unpaired-names"]
        both = match_nodes(true, estimate, match, [*hidden, *lacking])
        return both.noting([assumed("hidden-missing", text), *unpaired])
    match = _checked(match)
    if hidden := given_names(hidden):
        true = with_hidden(true, [*true.hidden, *known_names(hidden, true.index)])
    if not (true.hidden or estimate.hidden):
        return _match(true, estimate, match)
    notes = Notes()
    observed = _without_latents(estimate, notes)
    if not isinstance(match, str):
        gone = set(estimate.nodes).difference(observed.nodes)
        match = {theirs: ours for theirs, ours in match.items() if theirs not in gone}
    both = _match(true, observed, match)
    latent = tuple(name for name in true.hidden if name not in both.estimate.index)
    if seen := [name for name in true.hidden if name in both.estimate.index]:
        notes.assume(
            "latent-observed",
            f"Latent in the truth but present in the estimate, so taken as observed: {listing(seen)}.",
        )
        if match in ("name", {}) and observed.size == _observed_part(true).size and numbering(observed.nodes):
            notes.doubt(
                "match-hidden",
                "Check that match: the estimate has as many nodes as the truth has observed ones, so its "
                "numbers may count only the observed. If so, match them by position or pair the names.",
                match="position",
            )
    true = with_nodes(with_hidden(true, latent), both.estimate.nodes + latent)
    return replace(both, true=true).noting(notes)


def _checked(match: Match) -> Match:
    """The option ``match``, checked. Nodes that are numbers, as in networkx, go by their names."""
    if not isinstance(match, str):
        with suppress(TypeError, ValueError):
            return {str(theirs): str(ours) for theirs, ours in dict(match).items()}
    elif match in ("name", "position"):
        return match
    raise GraphError(f"match is “name”, “position” or a mapping of names, not {shown(str(match))}.")


def _observed_part(graph: Graph) -> Graph:
    return with_nodes(graph, observed_nodes(graph))


def _without_latents(estimate: Graph, notes: Notes) -> Graph:
    """The estimate with its hidden nodes projected out or, if that cannot be done, taken as observed."""
    if not estimate.hidden:
        return estimate
    names, hidden = listing(estimate.hidden), set(map(estimate.number, estimate.hidden))
    if not any(a in hidden or b in hidden for a, b, _ in edges_of(estimate)):
        projected = _observed_part(estimate)
    elif reason := projection_obstacle(estimate):
        notes.assume(
            "latent-observed",
            f"The estimate's latent nodes ({names}) were taken as observed, because it {reason}.",
        )
        return with_hidden(estimate, ())
    else:
        projected = with_notes((to_mag if estimate.declared_kind else to_admg)(estimate), estimate.notes)
    notes.assume("latent-projected", f"Latent in the estimate, so projected out of it: {names}.")
    return projected


def _match(true: Graph, estimate: Graph, match: Match) -> Matched:
    pairs = {} if isinstance(match, str) else dict(match)
    if match == "position":
        return _by_position(true, estimate)
    if not pairs and true.size and estimate.size:
        if true.hidden and true.named and not estimate.named and estimate.size < true.size:
            return _with_matrix(_observed_part(true), estimate, has_accidental_order(true))
        if true.named != estimate.named:
            return _with_matrix(true, estimate, has_accidental_order(true if true.named else estimate))
        if not true.named and true.size != estimate.size:
            return _by_position(true, estimate)
    return _by_name(true, estimate, pairs, Notes())


def _by_name(true: Graph, estimate: Graph, pairs: dict[str, str], notes: Notes) -> Matched:
    """Matches by the pairs given, by equal names, and then by ever looser rules. Adds to ``notes``."""
    if true.nodes == estimate.nodes and not pairs:
        return Matched(true, estimate, tuple(notes))
    for theirs, ours in pairs.items():
        if theirs not in estimate.index or ours not in true.index:
            side, name = ("truth", ours) if theirs in estimate.index else ("estimate", theirs)
            pair = joined("with", (theirs, ours))
            raise GraphError(f"Cannot pair {pair}: the {side} has no node {shown(name)}.")
    if pairs:
        notes.assume("paired", f"Paired as asked: {_pairing(pairs)}.")
    names = [pairs.get(name, name) for name in estimate.nodes]
    by_number = partial(_counted_differently, true, estimate)
    for rule, how in (
        (by_number, "Matched by number, as one graph counts from 0 and the other from 1"),
        (partial(_alike, key=_folded), "Matched ignoring case and outer spaces"),
        (_respelled_by_r, "Matched to names as R rewrites them"),
    ):
        taken = set(names)
        ours_left = [name for name in true.nodes if name not in taken]
        theirs_left = [name for name in names if name not in true.index]
        if ours_left and theirs_left and (loose := rule(ours_left, theirs_left)):
            notes.assume("respelled", f"{how}: {_pairing(loose)}.")
            names = [loose.get(name, name) for name in names]
    if not pairs:
        notes += _shift_doubts(true, estimate, names)
    estimate = renamed(estimate, names)

    only_true = tuple(name for name in true.nodes if name not in estimate.index)
    only_estimate = tuple(name for name in estimate.nodes if name not in true.index)
    if true.size and estimate.size and len(only_true) == true.size:
        raise NoCommonNames(
            f"The graphs have no node name in common (truth: {listing(true.nodes, 3)}; estimate: "
            f"{listing(estimate.nodes, 3)}). Choose to match them by position, or pair the names."
        )
    latent = set(true.hidden).intersection(only_true)
    only_true = tuple(name for name in only_true if name not in latent)
    if only_true:
        text = f"Missing from the estimate, so taken as isolated there: {listing(only_true)}."
        notes.assume("missing-from-estimate", text, hide_missing=True)
    if only_estimate:
        text = f"Missing from the truth, so taken as isolated there: {listing(only_estimate)}."
        notes.assume("missing-from-truth", text)
    if only_true and only_estimate and not doubts_among(notes):
        notes.append(_unpaired(only_true, only_estimate, pairs))
    nodes = true.nodes + only_estimate
    estimate = with_nodes(estimate, [name for name in nodes if name not in latent])
    return Matched(with_nodes(true, nodes), estimate, tuple(notes), only_true, only_estimate)


def _unpaired(ours: tuple[str, ...], theirs: tuple[str, ...], pairs: dict[str, str]) -> Note:
    """The doubt that both graphs have names of their own, with the likely pairs as its remedy."""
    start = "Check that match: each graph has names that the other lacks."
    if likely := likely_pairs(ours, theirs):
        return doubt("unpaired-names", f"{start} Likely pairs: {_pairing(likely)}.", match=pairs | likely)
    return doubt("unpaired-names", f"{start} If some are the same node, pair them.")


def _with_matrix(true: Graph, estimate: Graph, is_accidental: bool) -> Matched:
    """Matches a matrix without names, and checks the match against other orders of the names."""
    named, matrix, side = (true, estimate, "truth") if true.named else (estimate, true, "estimate")
    if both := _by_number(true, estimate):
        both = both.noting(_position_doubts(true, estimate, both))
    else:
        both = _by_position(true, estimate)
        if is_accidental and not doubts_among(both.notes):
            both = both.noting(order_doubts(named, matrix, side))
    if doubts_among(both.notes) or both.true.size != both.estimate.size:
        return both
    return both.noting(better_order(named, matrix, side, differing_cells(both.true, both.estimate)))


def _by_number(true: Graph, estimate: Graph) -> Matched | None:
    """Matches a matrix without names by the numbers in the other's names, if they fit its rows."""
    matrix, other = (estimate, true) if true.named else (true, estimate)
    numbered = numbering(other.nodes)
    first = numbered.first_among(matrix.size) if numbered else None
    notes = Notes()
    if set(other.nodes) <= set(matrix.nodes):
        notes.assume(
            "match-by-number",
            "The matrix has no names: its rows, counted from 0, were matched to the numbered nodes.",
        )
        if first is None:
            notes.doubt(
                "match-shifted", "Check that match: no node is called 0, so the nodes may be counted from 1."
            )
        return _by_name(true, estimate, {}, notes)
    if numbered is None or first is None:
        return None
    names = [numbered.name(row + first) for row in range(matrix.size)]
    rows = _pairing(dict(zip(matrix.nodes, names)), 3)
    notes.assume("match-by-number", f"The matrix has no names, so its rows were matched by number: {rows}.")
    if matrix is true:
        row_of = dict(zip(names, matrix.nodes))
        names = [row_of[name] for name in estimate.nodes]
    return _by_name(true, renamed(estimate, names), {}, notes)


def _position_doubts(true: Graph, estimate: Graph, both: Matched) -> Iterator[Note]:
    """A doubt if the graphs agree better by position than by number.

    A matrix made from a graph, as by networkx.to_numpy_array, follows its order and not its numbers.
    """
    could_differ = true.size == estimate.size and true.nodes != estimate.nodes
    if could_differ and differing_cells(true, estimate) < differing_cells(both.true, both.estimate):
        yield doubt(
            "match-order",
            "Check that match: the graphs would agree better by position, in the order "
            f"{listing((true if true.named else estimate).nodes)}. "
            "Name the rows, or choose to match by position.",
            match="position",
        )


def _by_position(true: Graph, estimate: Graph) -> Matched:
    noun = "nodes"
    if true.hidden and true.size != estimate.size:
        true, noun = _observed_part(true), "observed nodes"
    if true.size != estimate.size:
        raise GraphError(
            f"The truth has {true.size:,} {noun} and the estimate {estimate.size:,}, so they cannot be "
            "matched by position. Give both graphs names; note that an edge list omits isolated nodes."
        )
    if true.nodes == estimate.nodes:
        return Matched(true, estimate)
    notes = Notes()
    notes.assume(
        "match-by-position",
        f"Nodes were matched by position: {_pairing(dict(zip(estimate.nodes, true.nodes)), 3)}.",
    )
    for side, graph in (("truth", true), ("estimate", estimate)):
        numbered = [re.fullmatch(r"\D*(\d{1,9})", name) for name in graph.nodes]
        numbers = [int(found[1]) for found in numbered if found]
        if len(numbers) == graph.size and numbers != sorted(numbers):
            notes.doubt(
                "match-order",
                f"Check that match: the {side} lists its nodes out of numerical order "
                f"({listing(graph.nodes)}), and that order was used.",
            )
    moved = [name for name, ours in zip(estimate.nodes, true.nodes) if name != ours and name in true.index]
    if moved and true.named and estimate.named:
        notes.doubt(
            "match-order",
            f"Check that match: both graphs have {listing(moved)}, but in different positions.",
            match="name",
        )
    return Matched(true, renamed(estimate, true.nodes), tuple(notes))


def _counted_differently(true: Graph, estimate: Graph, ours: list[str], theirs: list[str]) -> dict[str, str]:
    """Pairs names that count from 0 with names that count from 1.

    lingam's x0 is causal-learn's X1. Ignoring case would pair each with its neighbour instead.
    """
    a, b = numbering(true.nodes) or numbering(ours), numbering(estimate.nodes) or numbering(theirs)
    if not (a and b) or a.stem == b.stem or _folded(a.stem) != _folded(b.stem):
        return {}
    if (0 in a.names) == (0 in b.names):
        return {}
    if not (a.is_one_below(b) or b.is_one_below(a)):
        raise NoCommonNames(
            f"Only one graph has a node numbered 0 (truth: {listing(ours, 3)}; estimate: "
            f"{listing(theirs, 3)}), so equal numbers may not be the same node. "
            "Choose to match them by position, or pair the names."
        )
    step = -1 if 0 in a.names else 1
    shifted = {name: a.name(k + step) for k, name in b.names.items()}
    taken = set(true.nodes).difference(ours)  # By pairs that the user gave.
    return {name: shifted[name] for name in theirs if name in shifted and shifted[name] not in taken}


def _shift_doubts(true: Graph, estimate: Graph, matched: list[str]) -> Iterator[Note]:
    """A doubt if the two graphs' numbers differ by one throughout.

    Names that match can still be off by one. They can also be right, as edge lists omit isolated nodes.
    """
    a, b = numbering(true.nodes), numbering(matched)
    if not (a and b) and true.size == estimate.size:
        b = numbering(estimate.nodes)
    if not (a and b) or _folded(a.stem) != _folded(b.stem) or len(a.names) < 3:
        return
    if any({number + step for number in a.names} == b.names.keys() for step in (-1, 1)):
        yield doubt(
            "match-shifted",
            f"Check that match: the truth's numbers start at {min(a.names)} and the estimate's at "
            f"{min(b.names)}, and equal numbers were taken as the same node. If the graphs only count "
            "differently, match them by position or pair the names.",
            match="position",
        )


def _respelled_by_r(ours: list[str], theirs: list[str]) -> dict[str, str]:
    # One of the two must be what R wrote: “a+” and “a-” are not one node. Nor is 1 known to be X1.
    return {
        a: b
        for a, b in _alike(ours, theirs, _as_in_r).items()
        if _as_in_r(a) in (_folded(a), _folded(b)) and not (a.isdigit() or b.isdigit())
    }


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()


def _as_in_r(name: str) -> str:
    """What R's make.names gives, folded."""
    name = _folded(name)
    start = "" if re.match(r"[^\W\d_]|\.(?!\d)", name) else "x"
    return start + re.sub(r"[^\w.]", ".", name)


def _alike(ours: list[str], theirs: list[str], key: Callable[[str], str]) -> dict[str, str]:
    """Pairs their names with ours that have the same key, leaving out those that the key would confuse."""

    def by_key(names: list[str]) -> dict[str, str]:
        keys = [key(name) for name in names]
        counts = Counter(keys)
        return {each: name for each, name in zip(keys, names) if counts[each] == 1}

    known = by_key(ours)
    return {name: known[each] for each, name in by_key(theirs).items() if each in known}


def _pairing(pairs: Mapping[str, str], limit: int = 6) -> str:
    return listing((joined("=", pair) for pair in pairs.items()), limit)
