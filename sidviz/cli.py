"""The ``sidviz`` command."""

import argparse
import json
import os
import sys
import time
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import sidviz
from sidviz.arguments import build_parser
from sidviz.formats.found import OtherEdges
from sidviz.formats.reader import file_bytes, scan
from sidviz.formats.table import csv_text, records_csv
from sidviz.graph import MAX_NODES, Graph, GraphError
from sidviz.graph.matching import Match, NoCommonNames, match_nodes
from sidviz.metrics.hints import transposition_hint
from sidviz.metrics.structural import shd_conventions

Row = dict[str, Any]

_CSV_COLUMNS = (
    "estimate",
    "kind",
    "sid_lower",
    "sid_upper",
    "exact",
    "shd",
    "dne",
    "extensions",
    "notes",
    "error",
)
_FLAG_HINTS = {
    OtherEdges: " Use --other-edges drop or --other-edges undirected.",
    NoCommonNames: " Use --match position or --pair ESTIMATE_NAME=TRUE_NAME.",
}


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser(version("sidviz")).parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # Arrows and names, on a console without them.
    commands = {"compare": _compare, "experiment": _experiment}
    try:
        return commands.get(args.command, _serve)(args)
    except GraphError as error:
        print(f"sidviz: {_message(error)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _serve(args: argparse.Namespace) -> int:
    from sidviz.ui import launch
    from sidviz.ui.state import workspace
    from sidviz.ui.state.session import Focus, Session

    start = None
    if args.command == "open":
        true, true_is_matrix = _read(args.true, args, "true", workspace.MAX_NODES)
        for path in args.estimates:
            estimate, is_matrix = _read(path, args, "estimate", workspace.MAX_NODES)
            both = match_nodes(true, estimate, _match(args, estimate))
            if start is None:
                notes = (f"Opened {Path(args.true).name} against {Path(path).name}.",)
                first = workspace.from_matched(both, notes=notes, from_matrix=true_is_matrix or is_matrix)
                start = Session(first, Focus())
            start.add_rival(Path(path).name, both.estimate)
    options = vars(args)
    launch.serve(options.get("host", "127.0.0.1"), options.get("port"), not options.get("no_browser"), start)
    return 0


def _compare(args: argparse.Namespace) -> int:
    true, true_is_matrix = _read(args.true, args, "true")
    rows: list[Row] = []
    reported = []
    for path in args.estimates:
        try:
            estimate, is_matrix = _read(path, args, "estimate")
            c = sidviz.compare(
                true,
                estimate,
                bounds=args.bounds,
                adjustment=args.adjustment,
                match=_match(args, estimate),
                progress=_progress(),
            )
        except GraphError as error:
            message = _message(error) if path in str(error) else f"{path}: {_message(error)}"
            print(f"sidviz: {message}", file=sys.stderr)
            rows.append({"estimate": path, "error": message})
            continue
        if (is_matrix or true_is_matrix) and (hint := transposition_hint(c.true, c.estimate)):
            c.notes += (hint,)
        rows.append(_result(path, c))
        if args.json:
            print(json.dumps(rows[-1]), flush=True)
        if args.report:
            reported.append((Path(path).name, c))
    scored = [row for row in rows if "error" not in row]
    if args.csv and scored:
        flat = [row | {"notes": " ".join(row.get("notes", ()))} for row in rows]
        _write(args.csv, csv_text([_CSV_COLUMNS, *([row.get(key) for key in _CSV_COLUMNS] for row in flat)]))
    if scored and not args.json and args.csv != "-":
        _print_scores(scored)
    if reported:
        from sidviz.figures.report import report_html

        _write(args.report, report_html(Path(args.true).name, reported))
    return 0 if len(scored) == len(rows) else 2


def _read(path: str, args: argparse.Namespace, side: str, limit: int = MAX_NODES) -> tuple[Graph, bool]:
    """The graph, and whether it is a matrix that could be read in the other direction."""
    data = file_bytes(path)
    format, coding, direction = (
        getattr(args, f"{side}_{name}") for name in ("format", "coding", "direction")
    )
    try:
        found = scan(data, format, coding, direction, limit)
        graph = found.graph(args.threshold, args.other_edges)
    except GraphError as error:
        raise type(error)(f"{path}: {error}") from None
    if found.weighted and not graph.is_acyclic and found.acyclic_threshold:
        found.notes.append(
            f"--threshold {found.acyclic_threshold!r} is the smallest that removes all cycles."
        )
        graph = found.graph(args.threshold, args.other_edges)
    return graph, bool(found.direction)


def _match(args: argparse.Namespace, estimate: Graph) -> Match:
    if not all("=" in pair for pair in args.pair):
        raise GraphError("--pair takes ESTIMATE_NAME=TRUE_NAME.")
    pairs = dict(pair.split("=", 1) for pair in args.pair)
    if len(args.estimates) > 1:  # Not every estimate need use the odd name.
        pairs = {theirs: ours for theirs, ours in pairs.items() if theirs in estimate.index}
    return pairs or args.match


def _result(path: str, c: sidviz.Comparison) -> Row:
    count = c.extensions
    return {
        "estimate": path,
        "kind": str(c.estimate_structure.kind),
        "nodes": list(c.nodes),
        "shd": c.shd,
        "dne": c.dne,
        "sid_lower": c.sid_lower,
        "sid_upper": c.sid_upper,
        "exact": c.exact,
        "extensions": count if count is None or count < 1e300 else None,  # Beyond what JSON readers hold.
        "shd_conventions": shd_conventions(c.true, c.estimate, c.true_structure, c.estimate_structure),
        "notes": list(c.notes),
    }


def _print_scores(rows: list[Row]) -> None:
    def sid(row: Row) -> str:
        lower, upper = row["sid_lower"], row["sid_upper"]
        text = "undefined" if lower is None else str(lower) if lower == upper else f"{lower} to {upper}"
        return text if row["exact"] or lower is None else f"{text} (not exact)"

    print(
        text_table(
            [
                {
                    "estimate": r["estimate"],
                    "kind": r["kind"],
                    "SID": sid(r),
                    "SHD": r["shd"],
                    "DNE": r["dne"],
                }
                for r in rows
            ]
        )
    )
    for row in rows:
        if row["notes"]:
            print(f"\n{row['estimate']}:", *(f"  {note}" for note in row["notes"]), sep="\n")


def _experiment(args: argparse.Namespace) -> int:
    from sidviz.simulate import experiments
    from sidviz.simulate.runner import execute

    if args.name == "methods":
        names = [name.upper() for word in args.methods for name in word.split(",")]
        runs = experiments.methods(args.runs, args.seed, names, args.nodes, args.samples, args.alpha)
    elif args.name == "scaling":
        runs = experiments.scaling(args.runs, args.seed, args.nodes or experiments.SCALING_NODES)
    else:
        chosen = [(nodes, args.density) for nodes in args.nodes or ()]
        runs = experiments.sid_vs_shd(args.runs, args.seed, chosen or experiments.PAPER_SETTINGS)
    if args.csv:
        _write(args.csv, "")  # A path that cannot be written should fail before the wait, not after.
    rows: list[Row] = []
    progress = _progress()
    try:
        for wave in execute(runs, args.jobs, args.scheduler):
            rows += wave
            progress(len(rows) / len(runs))
    except KeyboardInterrupt:
        print(f"sidviz: stopped after {len(rows):,} of {len(runs):,} runs.", file=sys.stderr)
    if rows and args.csv:
        _write(args.csv, records_csv(rows))
    if rows and args.csv != "-":
        print(text_table(experiments.summarise(args.name, rows)))
    return 0 if len(rows) == len(runs) else 130


def text_table(rows: list[Row]) -> str:
    cells = [list(rows[0]), *([str(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells)


def _progress() -> Callable[[float], None]:
    """On a terminal, shows a percentage once the work has taken half a second."""
    start = time.monotonic()

    def show(share: float) -> None:
        if sys.stderr.isatty() and time.monotonic() - start > 0.5:
            print(f"{share:4.0%}", end="\r", file=sys.stderr, flush=True)

    return show


def _write(path: str, text: str) -> None:
    if path == "-":
        sys.stdout.write(text)
        return
    try:
        Path(path).write_text(text, encoding="utf-8")
    except OSError as error:
        raise GraphError(f"Cannot write {path}: {error.strerror}.") from None


def _message(error: GraphError) -> str:
    return str(error) + _FLAG_HINTS.get(type(error), "")
