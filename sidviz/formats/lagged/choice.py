"""What is made of lags: nodes of their own, or one edge for all of them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.found import ARROW, LINE, Found, dropped_loops
from sidviz.formats.common.matrices import mirrored
from sidviz.graph import GraphError
from sidviz.graph.core import check_size
from sidviz.graph.notes import Notes

LAGS = {"nodes": "A node for each lag", "merge": "One edge for all lags"}
CHOICE = "Choose lags “nodes” for a node at each lag, or “merge” for one edge for all lags."
_NAME = re.compile(r"(.+)_lag(\d{1,6})", re.DOTALL)


class NeedsLags(GraphError):
    """The input has lags, and makes no graph until the user says what to do with them."""

    remedies = tuple({"lags": choice} for choice in LAGS)

    @classmethod
    def of(cls, what: str) -> Self:
        return cls(f"{what} {CHOICE}")


def has_lagged_names(nodes: Sequence[str]) -> bool:
    """Whether all names end in a lag, as DYNOTEARS writes them."""
    return bool(nodes) and all(map(_NAME.fullmatch, nodes))


def with_lags(found: Found, choice: str | None) -> Found:
    """Makes nodes of the lags or merges them, as chosen. Without a choice, doubts any that were found."""
    is_named = found.lags is None and has_lagged_names(found.nodes)
    if choice is None:
        _doubt(found, is_named)
        return found
    if found.has_edges and not len(found.edges):
        raise GraphError("This matrix has too many edges to be read with lags. Apply a threshold first.")
    notes = Notes(note for note in found.notes if note.kind not in ("repeated-rows", "lags-ignored"))
    if is_named:
        variables, places = _split(found.nodes)
        edges, times = places[found.edges, 0], places[found.edges, 1]
        greatest, hidden = int(places[:, 1].max()), []
    else:
        if found.lags is None and choice == "merge":
            return found
        if found.lags is None:
            notes.assume("lags", "No lags were found, so every edge was taken to be at lag 0.")
        lags = np.zeros(len(found.edges)) if found.lags is None else found.lags
        if np.isnan(lags).any():
            raise GraphError("Some edges have no lag, or one that is no whole number.")
        greatest = int(max(lags.max(initial=0), found.greatest_lag))
        variables, edges, hidden = found.nodes, found.edges, found.hidden
        times = np.stack([lags.clip(max=1e9), 0 * lags], axis=1).astype(np.intp)
    found = replace(found, notes=notes, lags=None, declares_order=found.declares_order and not is_named)
    if choice == "merge":
        is_instant = times[:, 0] == times[:, 1]
        return _merged(replace(found, nodes=variables, edges=edges, hidden=hidden), is_instant)
    check_size(len(variables) * (greatest + 1))
    nodes = [f"{name}_lag{lag}" for lag in range(greatest + 1) for name in variables]
    notes.assume("lags", f"Each variable is a node at each lag from 0 to {greatest}: {len(nodes):,} in all.")
    latent = [f"{name}_lag{lag}" for lag in range(greatest + 1) for name in hidden] or found.hidden
    edges = times * len(variables) + edges
    return replace(found, nodes=nodes, edges=edges, hidden=latent, named=True, declares_order=True)


def _split(nodes: Sequence[str]) -> tuple[list[str], NDArray[np.intp]]:
    """The variables, and for each node the number of its variable and its lag."""
    parts = [name.rpartition("_lag") for name in nodes]
    index = {name: place for place, name in enumerate(dict.fromkeys(part[0] for part in parts))}
    return list(index), np.array([(index[name], int(lag)) for name, _, lag in parts], dtype=np.intp)


def _doubt(found: Found, is_named: bool) -> None:
    """Notes any sign of lags in a graph that is read without them."""
    if any(note.kind == "lags-ignored" for note in found.notes):
        return
    if found.lags is not None and (found.lags != 0).any():
        found.notes.doubt("lags-ignored", f"The edges have lags, which were ignored. {CHOICE}", lags="nodes")
    elif found.lags is None and _repeats_with_whole_weights(found):
        text = f"A pair is listed with several whole weights, which may be lags. {CHOICE}"
        found.notes.doubt("lags-ignored", text, lags="nodes")
    elif is_named:
        variables, places = _split(found.nodes)
        if len(found.nodes) < len(variables) * (places[:, 1].max() + 1):
            text = f"The names hold lags, but not every variable is a node at every lag. {CHOICE}"
            found.notes.doubt("lags-ignored", text, lags="nodes")


def _repeats_with_whole_weights(found: Found) -> bool:
    if found.coding or not found.weighted or (found.weights % 1 != 0).any():
        return False
    pairs = found.edges[:, 0] * len(found.nodes) + found.edges[:, 1]
    return len(set(pairs.tolist())) < len(set(zip(pairs.tolist(), found.weights.tolist())))


def _merged(found: Found, is_instant: NDArray[np.bool_]) -> Found:
    """One edge for all lags of a pair.

    Two arrows at lag 0 may be the way to write a -- b. With a lag, they are feedback.
    """
    size, (tails, heads), ends = len(found.nodes), found.edges.T, found.ends.copy()
    if not found.feedback:
        now = np.flatnonzero(is_instant & (ends == ARROW).all(axis=1))
        opposite, weights = mirrored(size, tails[now], heads[now]), np.nan_to_num(found.weights[now])
        ends[now[(opposite >= 0) & (weights == weights[opposite])]] = LINE
    is_arrow = (ends == ARROW).all(axis=1)
    found.notes.assume("lags", "The lags were merged into one edge for each pair of variables.")
    if looped := [found.nodes[node] for node in np.unique(tails[tails == heads])]:
        found.notes.append(dropped_loops(looped))
    pairs = found.edges.min(axis=1) * size + found.edges.max(axis=1)
    if (is_covered := (ends == LINE).all(axis=1) & np.isin(pairs, pairs[is_arrow])).any():
        found.notes.assume("lags-over-lines", "A pair with an arrow and an undirected edge kept the arrow.")
    # Of an edge's weights, a graph keeps the first.
    kept = np.flatnonzero((tails != heads) & ~is_covered)
    kept = kept[np.argsort(-np.abs(found.weights[kept]), kind="stable")]
    edges, weights = found.edges[kept], found.weights[kept]
    return replace(found, edges=edges, ends=ends[kept], weights=weights, feedback=True)
