"""The graphs named on the command line, read and matched as the flags say."""

import argparse
import os
from collections.abc import Collection
from contextlib import suppress

from sidviz.formats.common.found import Found
from sidviz.formats.reader import CannotOpen, file_bytes, scan
from sidviz.graph import MAX_NODES, Graph, GraphError
from sidviz.graph.core import known_names
from sidviz.graph.matching.nodes import Match
from sidviz.graph.phrases import isolated


def read(
    path: str, args: argparse.Namespace, side: str, limit: int = MAX_NODES, known: Collection[str] = ()
) -> tuple[Graph, bool]:
    """The graph, and whether it is a matrix that could be read in the other direction."""
    try:
        data = file_bytes(path)
        found = _scan(data, args, side, limit, known)
        if side == "true" and found.roles and not found.roles.sure:
            found = _scan(data, args, side, limit, _estimated_names(args, limit))
        graph = found.graph(args.threshold, args.other_edges)
    except CannotOpen:
        raise
    except GraphError as error:
        raise type(error)(f"{isolated(path)}: {error}") from None
    if found.weighted and not graph.is_acyclic and found.acyclic_threshold:
        found.notes.assume(
            "acyclic-threshold",
            f"--threshold {found.acyclic_threshold!r} is the smallest that removes all cycles.",
            threshold=found.acyclic_threshold,
        )
        graph = found.graph(args.threshold, args.other_edges)
    return graph, bool(found.direction)


def _scan(data: bytes, args: argparse.Namespace, side: str, limit: int, known: Collection[str]) -> Found:
    format, coding, direction, columns, header, sheet = (
        getattr(args, f"{side}_{name}")
        for name in ("format", "coding", "direction", "columns", "header", "sheet")
    )
    has_header = None if header is None else header == "yes"
    return scan(
        data, format, coding, direction, limit, columns=columns, header=has_header, sheet=sheet, known=known
    )


def _estimated_names(args: argparse.Namespace, limit: int) -> set[str]:
    names: set[str] = set()
    for path in filter(os.path.isfile, args.estimates):  # A pipe can be read only once.
        with suppress(GraphError):  # It is reported when its turn comes.
            names.update(_scan(file_bytes(path), args, "estimate", limit, ()).nodes)
    return names


def read_truth(args: argparse.Namespace, limit: int = MAX_NODES) -> tuple[Graph, bool]:
    """Like :func:`read`. It also refuses the flags that would fail for every estimate alike."""
    if not all("=" in pair for pair in args.pair):
        raise GraphError("--pair takes ESTIMATE_NAME=TRUE_NAME.")
    true, is_matrix = read(args.true, args, "true", limit)
    try:
        known_names(args.hidden, true.index)
    except GraphError as error:
        raise GraphError(f"{isolated(args.true)}: {error}") from None
    return true, is_matrix


def matching(args: argparse.Namespace, estimate: Graph) -> Match:
    pairs = dict(pair.split("=", 1) for pair in args.pair)
    if len(args.estimates) > 1:  # Not every estimate need use the odd name.
        pairs = {theirs: ours for theirs, ours in pairs.items() if theirs in estimate.index}
    return pairs or args.match
