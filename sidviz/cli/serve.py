"""``sidviz`` and ``sidviz open``: start the app."""

import argparse
from dataclasses import replace
from pathlib import Path

from sidviz.cli.flags import file_flags
from sidviz.cli.inputs import matching, read, read_truth
from sidviz.cli.output import Console
from sidviz.formats.reader import file_bytes
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import with_kind
from sidviz.graph.matching.nodes import match_nodes
from sidviz.graph.phrases import isolated, listing


def run(args: argparse.Namespace, _: Console) -> int:
    from sidviz.board import storage
    from sidviz.board.state import workspace
    from sidviz.board.state.distances import MAX_NODES
    from sidviz.board.state.focus import Focus
    from sidviz.board.state.session import Session
    from sidviz.board.state.sources import Source
    from sidviz.board.state.workspace import Side
    from sidviz.ui import launch

    start = None
    if args.command == "open" and not args.estimates:
        if not storage.is_saved(data := file_bytes(args.true)):
            raise GraphError(
                f"{isolated(args.true)} is no saved workspace or page. After a truth, name an estimate."
            )
        if flags := file_flags(args):
            raise GraphError(f"A saved workspace or page opens as it is. Leave out {listing(flags)}.")
        start = Session()
        start.open_saved(storage.all_from(data))
    elif args.command == "open":
        true, true_is_matrix = read_truth(args, MAX_NODES)
        for path in args.estimates:
            estimate, is_matrix = read(path, args, "estimate", MAX_NODES, true.nodes)
            both = match_nodes(true, estimate, matching(args, estimate), hidden=args.hidden)
            if start is None:
                notes = (f"Opened {isolated(Path(args.true).name)} against {isolated(Path(path).name)}.",)
                first = workspace.from_matched(both, notes=notes, from_matrix=true_is_matrix or is_matrix)
                titles = Path(args.true).name, Path(path).name
                start = Session(replace(first, titles=titles, estimate_kind=args.estimate_kind), Focus())
            kind = args.estimate_kind or both.estimate.declared_kind
            # As a file, it follows the choices made in the app. What the flags settled must stay as it is.
            source = Source(Path(path).name, file_bytes(path) if Path(path).is_file() else b"")
            is_plain = matching(args, estimate) == "name" and source.graph == estimate
            if is_plain and not start.rivals:
                readings: dict[Side, tuple[Source, Graph]] = {"estimate": (source, start.workspace.estimate)}
                start.workspace = replace(start.workspace, readings=readings)
            if is_plain and not args.estimate_kind:
                start.add_rival(source.name, source)
            else:
                start.add_rival(source.name, with_kind(both.estimate, kind))
    options = vars(args)
    launch.serve(options.get("host", "127.0.0.1"), options.get("port"), not options.get("no_browser"), start)
    return 0
