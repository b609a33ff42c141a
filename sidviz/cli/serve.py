"""``sidviz`` and ``sidviz open``: start the app. It loads the board, so it is imported only when needed."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from sidviz.board import storage
from sidviz.board.state.distances import MAX_NODES
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import from_matched
from sidviz.cli.flags import file_flags
from sidviz.cli.inputs import file_of, options_of, read_truth
from sidviz.formats.reader import file_bytes
from sidviz.graph import GraphError
from sidviz.graph.edit import with_kind
from sidviz.graph.phrases import isolated, listing


def run(args: argparse.Namespace) -> int:
    session = None
    if args.command == "open":
        session = _session_of_graphs(args) if args.estimates else _saved_session(args)
    start(args, session)
    return 0


def _saved_session(args: argparse.Namespace) -> Session:
    if not storage.is_saved(data := file_bytes(args.true)):
        raise GraphError(
            f"{isolated(args.true)} is no saved workspace or page. After a truth, name an estimate."
        )
    if flags := file_flags(args):
        raise GraphError(f"A saved workspace or page opens as it is. Leave out {listing(flags)}.")
    session = Session()
    session.open_saved(storage.all_from(data))
    return session


def _session_of_graphs(args: argparse.Namespace) -> Session | None:
    """A session with the first estimate on the board, and all of them in the list of estimates."""
    session, options, truth = None, options_of(args, len(args.estimates) == 1), read_truth(args, MAX_NODES)
    for path in args.estimates:
        estimate = file_of(args, "estimate", path, MAX_NODES).load(truth.graph.nodes)
        both = options.matched(truth.graph, estimate.graph)
        # As a file, it follows the choices made in the app. What the flags settled must stay as it is.
        source = Source(Path(path).name, file_bytes(path) if Path(path).is_file() else b"")
        is_paired = any(pair.partition("=")[0] in estimate.graph.index for pair in args.pair)
        is_settled = options.match == "position" or is_paired or args.hide_missing
        is_plain = not is_settled and source.graph == estimate.graph
        if session is None:
            titles = Path(args.true).name, source.name
            notes = (f"Opened {isolated(titles[0])} against {isolated(titles[1])}.",)
            first = from_matched(both, notes=notes, from_matrix=truth.is_matrix or estimate.is_matrix)
            first = replace(first, titles=titles, estimate_kind=args.estimate_kind)
            if is_plain:
                first = replace(first, readings={"estimate": (source, first.estimate)})
            session = Session(first, Focus(first.effect))
        if is_plain and not args.estimate_kind:
            session.add_rival(source.name, source)
        else:
            kind = args.estimate_kind or both.estimate.declared_kind
            session.add_rival(source.name, with_kind(both.estimate, kind))
    return session


def start(args: argparse.Namespace, session: Session | None = None, study: tuple[Any, ...] = ()) -> None:
    """Starts the app. Every visitor begins with this session, or on this study and its grouping."""
    from sidviz.ui import launch
    from sidviz.ui.common import visitor

    visitor.STUDY = visitor.OpenedStudy(*study) if study else None
    host, port = getattr(args, "host", "127.0.0.1"), getattr(args, "port", None)
    launch.serve(host, port, not getattr(args, "no_browser", False), session)
