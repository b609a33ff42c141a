"""The flags of the ``sidviz`` command."""

import argparse
import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

from sidviz import __version__
from sidviz.formats.common.codings import CODINGS, DIRECTIONS
from sidviz.formats.common.found import OTHER_EDGES
from sidviz.formats.common.roles import ROLES
from sidviz.formats.lagged.choice import LAGS
from sidviz.formats.registry import FORMATS
from sidviz.graph.classes.equivalence import MARKED_KINDS
from sidviz.simulate.estimators import ALPHA, METHODS
from sidviz.studies.paper.experiments import DEFAULT_RUNS, DENSITIES
from sidviz.studies.runs import AID_COLUMNS, SHD_COLUMNS

# Near misses too, so that argparse lists the choices and nobody looks for a file called "ancestor".
_MEANT_AS_AID = re.compile(r"((parents?|ancestors?|optimal|oset|all)([-_]aid)?,?)+", re.IGNORECASE)
_Flags = argparse._ActionsContainer
"""A parser, or a group of its flags."""


def with_aid_settled(words: Sequence[str]) -> list[str]:
    """Spells each ``--aid`` as ``--aid=CHOICE``, since argparse would give it whatever word follows."""
    start = next((place + 1 for place, word in enumerate(words) if word in ("compare", "study")), None)
    if start is None:
        return list(words)
    flags: list[str] = []
    others: list[str] = []
    rest = list(words[start:])
    while rest and rest[0] != "--":
        word = rest.pop(0)
        if word not in ("--aid", "--ai"):
            others.append(word)
            continue
        is_choice = rest and _MEANT_AS_AID.fullmatch(rest[0]) and not os.path.isfile(rest[0])
        flag = f"--aid={rest.pop(0) if is_choice else 'all'}"
        if others and others[-1].startswith("-"):
            others.append(flag)  # It keeps the flag before it, such as --csv, from taking the next word.
        else:
            flags.append(flag)  # In front, it does not split the list of estimates.
    return [*words[:start], *flags, *others, *rest]


class _AfterColon(list[str]):
    """Choices that may have the value of a label before them, as in ``lingam:column-to-row``."""

    def __contains__(self, text: object) -> bool:
        return super().__contains__(str(text).rpartition(":")[2])


def build_parser() -> argparse.ArgumentParser:
    # Without defaults of their own, the server flags work both before and after "open".
    server = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    server.add_argument("--port", type=int, help="default: 8501, or the next one that is free")
    server.add_argument("--host", help="address to listen on (default: 127.0.0.1, this machine only)")
    server.add_argument("--no-browser", action="store_true", help="do not open a browser")

    parser = argparse.ArgumentParser(
        prog="sidviz",
        description="See why an estimated causal graph is wrong. Without a command, starts the app.",
        parents=[server],
    )
    parser.add_argument(
        "--version", action="version", version=f"sidviz {__version__}", help="show the version and exit"
    )
    commands = parser.add_subparsers(dest="command")
    summary = "start the app with these files, or with a workspace or a page"
    commands.add_parser("open", parents=[_files("*"), server], help=summary)
    _compare(commands.add_parser("compare", parents=[_files()], help="score estimates against a truth"))
    summary = "score many runs, and sum them up"
    _study(commands.add_parser("study", parents=[_files(""), server], help=summary))
    _experiments(commands.add_parser("experiment", help="run one of the paper's experiments"))
    return parser


def _repeatable(parser: _Flags, *flags: str, **more: Any) -> None:
    parser.add_argument(*flags, action="append", default=[], **more)


def _printed_or_saved(parser: _Flags, flag: str, what: str) -> None:
    parser.add_argument(flag, nargs="?", const="-", metavar="FILE", help=f"write {what}, to FILE if given")


def _workers(parser: _Flags, jobs: int | None, meaning: str) -> None:
    parser.add_argument("--jobs", type=_positive, default=jobs, help=f"worker processes (default: {meaning})")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def _compare(parser: argparse.ArgumentParser) -> None:
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print one JSON object per estimate")
    _printed_or_saved(output, "--csv", "CSV")
    parser.add_argument("--report", metavar="FILE", help="also write a self-contained HTML report")
    parser.add_argument("--page", metavar="FILE", help="also write the board as one offline HTML file")
    parser.add_argument("--figure", metavar="FILE", help="also write truth, estimate and heatmap as one SVG")
    parser.add_argument("--figure-pair", nargs=2, metavar=("I", "J"), help="show the effect of I on J in it")
    parser.add_argument("--figure-untitled", action="store_true", help="leave out its titles")
    # These abbreviations were released before --page made them ambiguous.
    parser.add_argument("--p", "--pa", dest="pair", action="append", help=argparse.SUPPRESS)
    _scoring(parser)
    # This abbreviation was released before --aid made it ambiguous.
    parser.add_argument("--a", dest="adjustment", choices=("parents", "minimal"), help=argparse.SUPPRESS)


def _scoring(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--bounds", choices=("auto", "local"), default="auto")
    parser.add_argument("--adjustment", choices=("parents", "minimal"), default="parents")
    adds = "add this adjustment identification distance (default: all three)"
    _repeatable(parser, "--aid", nargs="?", const="all", choices=(*AID_COLUMNS, "all"), help=adds)


def _study(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Score many runs, and sum them up. A flag of reading may be repeated with the value of a label "
        "before a colon, as in --estimate-direction lingam:column-to-row."
    )
    sources = "a folder, a zip, a table of runs, or a pattern such as 'truth/{network}.txt'"
    parser.add_argument("true", metavar="TRUE", help=sources)
    parser.add_argument(
        "estimate", metavar="ESTIMATE", nargs="?", help="such as 'out/{network}-{seed:d}-{method}.csv'"
    )
    parser.add_argument(
        "--by", nargs="*", metavar="LABEL", help="default: the labels that do not count repeats"
    )
    _printed_or_saved(parser, "--csv", "every run")
    _printed_or_saved(parser, "--latex", "the summary")
    parser.add_argument("--across", metavar="LABEL", help="a column for each of its values, as for method")
    parser.add_argument("--figure", metavar="FILE", help="also write the chart as SVG")
    parser.add_argument("--report", metavar="FILE", help="also write a self-contained HTML report")
    parser.add_argument("--save", metavar="FILE", help="also write the study as a zip that opens again")
    adds = "add the SHD between the CPDAGs, or that of the matrix cells; may be repeated"
    _repeatable(parser, "--shd", choices=SHD_COLUMNS, help=adds)
    # This abbreviation was released before --save and --shd made it ambiguous.
    parser.add_argument("--s", dest="scheduler", help=argparse.SUPPRESS)
    parser.add_argument("--open", action="store_true", help="then show the study in the app")
    parser.add_argument(
        "--baseline", type=_positive, default=0, metavar="N", help="add the mean SID of N random DAGs"
    )
    _workers(parser, None, "one per core, if the runs are slow")
    _scoring(parser)


def file_flags(args: argparse.Namespace) -> list[str]:
    """The flags that were given on how to read and match graphs."""
    plain = vars(_files().parse_args(["TRUE", "ESTIMATE"]))
    del plain["true"], plain["estimates"]
    return [f"--{name.replace('_', '-')}" for name, value in plain.items() if getattr(args, name) != value]


def _files(estimates: str = "+") -> argparse.ArgumentParser:
    """The files, and how to read and match them. ``estimates`` is their ``nargs``, and empty for a study."""
    files = argparse.ArgumentParser(add_help=False)
    if estimates:
        files.add_argument("true", metavar="TRUE")
        files.add_argument("estimates", metavar="ESTIMATE", nargs=estimates)

    def reading(*flags: str, group: _Flags = files, choices: Iterable[str] = (), **more: Any) -> None:
        """Add a flag of reading. In a study it may have the value of a label before a colon."""
        allowed = list(choices) if estimates else _AfterColon(choices)
        _repeatable(group, *flags, choices=allowed or None, **more)

    above = "keep absolute weights above this; 'acyclic' is the least without cycles"
    for side in ("true", "estimate"):
        reading(f"--{side}-direction", choices=DIRECTIONS, help="of a matrix (default: the first)")
        reading(f"--{side}-threshold", metavar="T", help=above)
        reading(f"--{side}-format", choices=FORMATS, metavar="FORMAT", help="one of: %(choices)s")
        reading(f"--{side}-coding", choices=CODINGS, metavar="CODING", help="one of: %(choices)s")
        if estimates:  # These abbreviations were released before the next flag made them ambiguous.
            abbreviations = f"--{side}-c", f"--{side}-co"
            reading(*abbreviations, dest=f"{side}_coding", choices=CODINGS, help=argparse.SUPPRESS)
        roles = f"by name or counted from 0; the roles are {', '.join(ROLES)}"
        reading(f"--{side}-columns", metavar="ROLE=COLUMN,...", help=roles)
        reading(f"--{side}-header", choices=("yes", "no"), help="whether the table has a header")
        reading(f"--{side}-sheet", metavar="SHEET", help="or the array of an .npz; by name or counted from 0")
    reading("--threshold", metavar="T", help="both --true-threshold and --estimate-threshold")
    reading("--lags", choices=LAGS, help="a node for each lag, or one edge for all lags")
    reading(
        "--other-edges", choices=OTHER_EDGES, help="for <->, circle marks, two-node cycles and self-loops"
    )
    missing = "nodes of the truth that an estimate lacks were not measured"
    files.add_argument("--hide-missing", action="store_true", help=missing)
    # These abbreviations were released before --hide-missing made them ambiguous.
    _repeatable(files, "--hi", "--hid", dest="hidden", help=argparse.SUPPRESS)
    hidden = "a node of the truth that was not measured; may be repeated"
    _repeatable(files, "--hidden", metavar="NAME", help=hidden)
    files.add_argument(
        "--estimate-kind", choices=MARKED_KINDS, help="default: circles make a PAG, <-> an ADMG"
    )
    matching = files.add_mutually_exclusive_group()
    reading("--match", group=matching, choices=("name", "position"), help="how to match nodes")
    _repeatable(matching, "--pair", metavar="ESTIMATE_NAME=TRUE_NAME", help="may be repeated")
    return files


def _experiments(parser: argparse.ArgumentParser) -> None:
    names = parser.add_subparsers(dest="name", required=True)
    for name, summary in (
        ("sid-vs-shd", "SID against SHD, wrong linear effects and minimal adjustment, on random pairs"),
        ("methods", "GDS, CPC, PC, GES and RAND on simulated data"),
        ("scaling", "time against the number of nodes"),
    ):
        one = names.add_parser(name, help=summary, description=summary)
        one.add_argument(
            "--runs", type=int, default=DEFAULT_RUNS[name], help="per setting (default: %(default)s)"
        )
        one.add_argument("--nodes", type=int, nargs="+", default=[5] if name == "methods" else None)
        one.add_argument("--seed", type=int, default=0)
        _printed_or_saved(one, "--csv", "every run")
        _workers(one, -1, "one per core")
        if name == "sid-vs-shd":
            one.add_argument("--density", choices=DENSITIES, help="goes with --nodes (default: sparse)")
        if name == "methods":
            one.add_argument("--methods", nargs="+", default=METHODS, help=f"of {', '.join(METHODS)}")
            one.add_argument("--samples", type=int, nargs="+", default=[100])
            one.add_argument(
                "--alpha", type=float, default=ALPHA, help="for PC and CPC (default: %(default)s)"
            )


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("needs a whole number, 1 or more")
    return int(text)
