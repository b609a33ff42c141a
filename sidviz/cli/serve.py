"""``sidviz`` and ``sidviz open``: start the app."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from sidviz.cli.flags import file_flags
from sidviz.cli.inputs import file_of, options_of, read_truth
from sidviz.cli.output import Console
from sidviz.formats.reader import file_bytes
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import with_kind
from sidviz.graph.phrases import isolated, listing


def run(args: argparse.Namespace, _: Console) -> int:
    from sidviz.board import storage
    from sidviz.board.state import workspace
    from sidviz.board.state.distances import MAX_NODES
    from sidviz.board.state.focus import Focus
    from sidviz.board.state.session import Session
    from sidviz.board.state.sources import Source
    from sidviz.board.state.workspace import Side

    session = None
    if args.command == "open" and not args.estimates:
        if not storage.is_saved(data := file_bytes(args.true)):
            raise GraphError(
                f"{isolated(args.true)} is no saved workspace or page. After a truth, name an estimate."
            )
        if flags := file_flags(args):
            raise GraphError(f"A saved workspace or page opens as it is. Leave out {listing(flags)}.")
        session = Session()
        session.open_saved(storage.all_from(data))
    elif args.command == "open":
        options, truth = options_of(args, len(args.estimates) == 1), read_truth(args, MAX_NODES)
        for path in args.estimates:
            loaded = file_of(args, "estimate", path, MAX_NODES).load(truth.graph.nodes)
            estimate, is_matrix = loaded.graph, loaded.is_matrix
            both = options.matched(truth.graph, estimate)
            if session is None:
                notes = (f"Opened {isolated(Path(args.true).name)} against {isolated(Path(path).name)}.",)
                first = workspace.from_matched(both, notes=notes, from_matrix=truth.is_matrix or is_matrix)
                titles = Path(args.true).name, Path(path).name
                first = replace(first, titles=titles, estimate_kind=args.estimate_kind)
                session = Session(first, Focus(first.effect))
            kind = args.estimate_kind or both.estimate.declared_kind
            # As a file, it follows the choices made in the app. What the flags settled must stay as it is.
            source = Source(Path(path).name, file_bytes(path) if Path(path).is_file() else b"")
            is_paired = any(pair.partition("=")[0] in estimate.index for pair in args.pair)
            is_plain = (
                options.match != "position"
                and not (is_paired or args.hide_missing)
                and source.graph == estimate
            )
            if is_plain and not session.rivals:
                readings: dict[Side, tuple[Source, Graph]] = {
                    "estimate": (source, session.workspace.estimate)
                }
                session.workspace = replace(session.workspace, readings=readings)
            if is_plain and not args.estimate_kind:
                session.add_rival(source.name, source)
            else:
                session.add_rival(source.name, with_kind(both.estimate, kind))
    start(args, session)
    return 0


def start(args: argparse.Namespace, session: Any = None, study: tuple[Any, ...] | None = None) -> None:
    """Starts the app. Every visitor begins with this session, or on this study and its grouping."""
    from sidviz.ui import launch
    from sidviz.ui.common import visitor

    visitor.STUDY = visitor.OpenedStudy(*study) if study else None
    host, port = getattr(args, "host", "127.0.0.1"), getattr(args, "port", None)
    launch.serve(host, port, not getattr(args, "no_browser", False), session)
