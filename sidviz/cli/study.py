"""``sidviz study``: score many runs, and sum them up."""

import argparse
import os
import shlex
from contextlib import suppress
from dataclasses import replace

from sidviz.cli import files
from sidviz.cli.inputs import choices_of, options_of
from sidviz.cli.output import Console, advice, progress, text_table
from sidviz.formats.tables.table import records_csv
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown
from sidviz.studies.choices import COLUMNS
from sidviz.studies.conclusions import grid, latex
from sidviz.studies.conclusions.grid import SummaryGrid
from sidviz.studies.conclusions.grouping import usual_grouping
from sidviz.studies.conclusions.remarks import Remark, remarks
from sidviz.studies.conclusions.verdict import verdict
from sidviz.studies.finding.folders import Disk
from sidviz.studies.finding.listing import Listing, at_path, of_patterns
from sidviz.studies.finding.patterns import files_of
from sidviz.studies.finding.saving import as_zip
from sidviz.studies.finding.search import Unsure
from sidviz.studies.results import PATHS_FROM, TRUTH, ScoredRuns
from sidviz.studies.scoring import Scoring

_Labels = list[dict[str, object]]
"""The labels of each run."""


def run(args: argparse.Namespace, console: Console) -> int:
    found = _listing(args)
    labels = [each.labels for each in found.located]
    _check_labels(args, labels)
    options, choices = options_of(args, is_one=False), choices_of(args, labels)
    outputs = {f"--{name}": getattr(args, name) for name in ("csv", "latex", "figure", "report", "save")}
    inputs = [args.true, *files_of(found.located)] if any(outputs.values()) else []
    files.check(outputs, inputs, formats=[each.value for each in choices if each.name == "format"])
    if args.figure:
        from sidviz.figures.paper import check_name

        check_name(args.figure)
    is_quiet = "-" in outputs.values()
    if args.estimate is None and (found.patterns or found.table != args.true):
        (console.complain if is_quiet else lambda text: console.write(f"{text}\n\n"))(_how_found(found))
    scoring = Scoring(found.runs(choices), found.options(options), adds_fair_shd=True)
    results, is_whole = scored(scoring, args, console)
    if results is None:
        return 130
    results = found.completed(replace(results, notes=tuple(found.overridden(choices))))
    given_by = found.saved.by if args.by is None and found.saved else args.by
    by = usual_grouping(results) if given_by is None else given_by
    by = [*(name for name in by if name != args.across), args.across] if args.across else by
    table = grid.across(results, by, None, args.across) if args.across else grid.flat(results, by)
    _write(args, results, by, table, console)
    said = remarks(results, by)
    if not is_quiet:
        console.write(_summary(results, table, said, labels))
    # Whoever takes a file away may not read the summary, unless it is on the same terminal.
    if is_quiet or (any(outputs.values()) and not console.is_one_terminal):
        for remark in said:
            if remark.is_doubt:
                console.complain(_line(remark, labels))
    if not is_whole:
        return 130
    if args.open:
        from sidviz.cli import serve

        serve.start(args, study=(results, by, found, tuple(choices)))
    return 2 if results.failed.any() else 0


def scored(scoring: Scoring, args: argparse.Namespace, console: Console) -> tuple[ScoredRuns | None, bool]:
    """Score with progress. Gives the results, if any run is finished, and whether Ctrl+C let them finish."""
    try:
        return scoring.run(progress(), args.jobs, args.scheduler), True
    except KeyboardInterrupt:
        console.complain(f"stopped after {scoring.finished:,} of {len(scoring.runs):,} runs.")
        return scoring.results() if scoring.finished else None, False


def _summary(results: ScoredRuns, table: SummaryGrid, said: list[Remark], labels: _Labels) -> str:
    """The answer, the table, and then the remarks."""
    parts = []
    if found := verdict(results):
        is_open = any(remark.is_doubt and remark.remedies for remark in said)
        parts.append("As the files are read so far (see the doubts below): " * is_open + f"{found}\n")
    titles = [title + " " * table.header[:k].count(title) for k, title in enumerate(table.header)]
    rows = [
        {title: cell.text + " *" * cell.is_best for title, cell in zip(titles, row)} for row in table.rows
    ]
    caption = table.caption.replace("is in bold", "has a *")
    parts.append(text_table(rows) + f"{caption}\n" * bool(caption))
    parts.append("".join(f"{_line(remark, labels)}\n" for remark in said))
    return "\n".join(filter(None, parts))


def _write(
    args: argparse.Namespace, results: ScoredRuns, by: list[str], table: SummaryGrid, console: Console
) -> None:
    if args.csv:
        files.write(args.csv, _csv(results, args.csv), console)
    if args.latex:
        files.write(args.latex, latex.table(table), console)
    if args.save:
        files.write(args.save, as_zip(results, args.by), console)
    if args.figure:
        from sidviz.figures.study.chart import Chart

        files.write(args.figure, Chart(results, by).document(), console)
    if args.report:
        from sidviz.figures.study.pages import study_report

        files.write(args.report, study_report(results, by, args.estimate or args.true, progress()), console)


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
    return (
        f"The runs were found by their content. As patterns, to copy and edit:\n  {_command(*found.patterns)}"
    )


def _command(true: str, estimate: str) -> str:
    return f"sidviz study {shlex.join([true, estimate])}"


def _check_labels(args: argparse.Namespace, labels: _Labels) -> None:
    """Refuse, before any work, to group by a label that the runs lack."""
    own = dict.fromkeys(name for each in labels for name in each)
    known = [*own, "kind", "node_count", "true", "estimate"]
    for flag, names in (("--by", args.by or ()), ("--across", filter(None, [args.across]))):
        if unknown := [shown(name) for name in names if name not in (*known, "sample", TRUTH, *COLUMNS)]:
            raise GraphError(
                f"{flag} names {listing(unknown)}, but the labels are {listing(map(shown, known), 20)}."
            )


def _csv(results: ScoredRuns, path: str) -> str:
    """Every run. A last column says from where the paths start, so that the table works wherever it lies."""
    start = os.getcwd()
    if path != "-" and (os.path.isfile(path) or not os.path.exists(path)):
        with suppress(ValueError):  # On Windows, no path leads to another drive.
            start = os.path.relpath(start, os.path.dirname(os.path.realpath(path)))
    return records_csv([row | {PATHS_FROM: start.replace(os.sep, "/")} for row in results.records()])


def _line(remark: Remark, labels: _Labels) -> str:
    """A remark as it is printed, with the flags that would settle it."""
    scope = ""
    if remark.scope and remark.remedies:
        name, value = remark.scope.label, str(remark.scope.value)
        is_unique = not any(str(v) == value and key != name for each in labels for key, v in each.items())
        scope = f"{value}:" if is_unique else f"{name}={value}:"
    start = "" if remark.kind == "failed" else "Doubt: " if remark.is_doubt else "Note: "
    return start + remark.text + advice(remark.remedies, remark.side, scope)
