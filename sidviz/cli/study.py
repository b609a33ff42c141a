"""``sidviz study``: score many runs, and sum them up."""

import argparse
import os
import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sidviz.cli import files, serve
from sidviz.cli.inputs import choices_of, options_of
from sidviz.cli.output import Console, advice, progress, text_table
from sidviz.formats.tables.table import records_csv
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown
from sidviz.studies import summary
from sidviz.studies.choices import COLUMNS
from sidviz.studies.finding.folders import Disk
from sidviz.studies.finding.listing import Listing, at_path, of_patterns
from sidviz.studies.finding.search import Unsure
from sidviz.studies.remarks import Remark, remarks
from sidviz.studies.results import PATHS_FROM, Results
from sidviz.studies.runs import Options, Run
from sidviz.studies.scoring import Scoring


def run(args: argparse.Namespace, console: Console) -> int:
    found = _listing(args)
    labels = [each.labels for each in found.located]
    _check_by(args.by or (), labels)
    options, choices = options_of(args, is_one=False, baseline=args.baseline), choices_of(args, labels)
    outputs = {"--csv": args.csv, "--latex": args.latex}
    inputs = (
        [args.true, *{name for each in found.located for name in each[:2]}] if any(outputs.values()) else []
    )
    files.check(outputs, inputs, formats=[each.value for each in choices if each.name == "format"])
    is_quiet = "-" in outputs.values()
    if args.estimate is None and (found.patterns or found.table != args.true):
        (console.complain if is_quiet else lambda text: console.write(f"{text}\n\n"))(_how_found(found))
    results, is_whole = scored(found.runs(choices), options, args, console)
    if results is None:
        return 130
    results = replace(results, notes=(*found.notes, *found.overridden(choices)))
    by = results.usual_grouping() if args.by is None else args.by
    if args.csv:
        files.write(args.csv, _csv(results, args.csv), console)
    if args.latex:
        files.write(args.latex, summary.latex_table(results, by), console)
    said = remarks(results)
    if not is_quiet:
        lines = "".join(f"{_line(remark, labels)}\n" for remark in said)
        console.write(text_table(summary.lines(results, by)) + "\n" * bool(said) + lines)
    for remark in said if is_quiet else ():
        if remark.is_doubt:
            console.complain(_line(remark, labels))
    if not is_whole:
        return 130
    if args.open:
        serve.start(args, study=(results, by))
    return 2 if results.failed.any() else 0


def scored(
    runs: Sequence[Run], options: Options, args: argparse.Namespace, console: Console
) -> tuple[Results | None, bool]:
    """Score with progress. Gives the results, if any run is finished, and whether Ctrl+C let them finish."""
    scoring = Scoring(runs, options)
    try:
        return scoring.run(progress(), args.jobs, args.scheduler), True
    except KeyboardInterrupt:
        console.complain(f"stopped after {scoring.finished:,} of {len(scoring.runs):,} runs.")
        return scoring.results() if scoring.finished else None, False


def _listing(args: argparse.Namespace) -> Listing:
    if args.estimate is not None:
        return of_patterns(Disk(), os.path.expanduser(args.true), os.path.expanduser(args.estimate))
    try:
        return at_path(args.true)
    except Unsure as error:
        commands = "".join(f"\n  {_command(plan.true, plan.estimate)}" for plan in error.offers)
        ask = "Nothing was scored. " + (
            f"If one of these is meant, run it:{commands}"
            if commands
            else "Give two patterns, as in: sidviz study 'truth/{network}.txt' 'out/{network}-{method}.csv'"
        )
        raise GraphError(f"{error}\n{ask}") from None


def _how_found(found: Listing) -> str:
    if not found.patterns:
        return found.how_found[0]
    return f"The runs were found as by:\n  {_command(*found.patterns)}"


def _command(true: str, estimate: str) -> str:
    return f"sidviz study {shlex.join([true, estimate])}"


def _check_by(by: Sequence[str], labels: list[dict[str, object]]) -> None:
    known = [
        *dict.fromkeys(name for each in labels for name in each),
        "kind",
        "node_count",
        "true",
        "estimate",
    ]
    if unknown := [shown(name) for name in by if name not in (*known, "sample", *COLUMNS)]:
        raise GraphError(
            f"--by names {listing(unknown)}, but the labels are {listing(map(shown, known), 20)}."
        )


def _csv(results: Results, path: str) -> str:
    """Every run. A last column says from where the paths start, so that the table works wherever it lies."""
    start = os.getcwd()
    if path != "-" and (os.path.isfile(path) or not os.path.exists(path)):
        with suppress(ValueError):  # On Windows, no path leads to another drive.
            start = os.path.relpath(start, os.path.dirname(os.path.realpath(path)))
    return records_csv([row | {PATHS_FROM: start.replace(os.sep, "/")} for row in results.records()])


def _line(remark: Remark, labels: list[dict[str, object]]) -> str:
    scope = ""
    if remark.scope and remark.remedies:
        name, value = remark.scope.label, str(remark.scope.value)
        is_unique = not any(str(v) == value and key != name for each in labels for key, v in each.items())
        scope = f"{value}:" if is_unique else f"{name}={value}:"
    start = "" if remark.kind == "failed" else "Doubt: " if remark.is_doubt else "Note: "
    return start + remark.text + advice(remark.remedies, remark.side, scope)
