"""The ``sidviz`` command: its flags, one module per command, and what they read, print and write."""

import sys
from collections.abc import Sequence

from sidviz.cli import compare, experiment, study
from sidviz.cli.flags import build_parser, with_aid_settled
from sidviz.cli.output import Console, message
from sidviz.graph import GraphError

__all__ = ["main"]

_COMMANDS = {"compare": compare.run, "experiment": experiment.run, "study": study.run}


def main(argv: Sequence[str] | None = None) -> int:
    console = Console()
    try:
        status = _run(argv, console)
        console.check()
    except (GraphError, MemoryError) as error:
        console.complain(message(error))
        return 2
    except KeyboardInterrupt:
        return 130
    return status


def _run(argv: Sequence[str] | None, console: Console) -> int:
    words = with_aid_settled(sys.argv[1:] if argv is None else argv)
    try:
        args = build_parser().parse_args(words)
    except SystemExit:
        console.check()  # The help or the version may not have fitted on the disk.
        raise
    if args.command in _COMMANDS:
        return _COMMANDS[args.command](args, console)
    from sidviz.cli import serve

    return serve.run(args)
