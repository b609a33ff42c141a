"""``sidviz study``: score many runs, and sum them up."""

import argparse
import os
from collections.abc import Sequence

from sidviz.cli import files, serve
from sidviz.cli.inputs import options_of, reading_of
from sidviz.cli.output import Console, flag_hint, progress, remedy_flags, text_table
from sidviz.formats.reader import file_bytes
from sidviz.formats.tables.table import records_csv
from sidviz.graph import GraphError
from sidviz.graph.phrases import counted, listing, shown
from sidviz.studies import patterns, summary
from sidviz.studies.inputs import File
from sidviz.studies.results import Results
from sidviz.studies.runs import Options, Run
from sidviz.studies.scoring import Scoring


def run(args: argparse.Namespace, console: Console) -> int:
    left_out: list[str] = []
    if args.estimate is None:
        located = patterns.from_table(file_bytes(args.true), os.path.dirname(args.true), os.path.isfile)
    else:
        located, left_out = patterns.on_disk(args.true, args.estimate)
    known = [*located[0].labels, "kind", "node_count", "true", "estimate"]
    if unknown := [shown(name) for name in args.by or () if name not in known]:
        raise GraphError(
            f"--by names {listing(unknown)}, but the labels are {listing(map(shown, known), 20)}."
        )
    options = options_of(args, is_one=False, baseline=args.baseline)
    outputs = {"--csv": args.csv, "--latex": args.latex}
    inputs = [args.true, *{name for each in located for name in each[:2]}] if args.csv or args.latex else []
    files.check(outputs, inputs, formats=[args.true_format, args.estimate_format])
    if left_out := [name for name in left_out if name not in outputs.values()]:
        count = counted(len(left_out), "file")
        console.complain(f"the patterns leave out {count} beside the estimates: {listing(left_out, 3)}.")
    true, estimate = reading_of(args, "true"), reading_of(args, "estimate")
    runs = [Run(File(each.true, true), File(each.estimate, estimate), each.labels) for each in located]
    results, done = scored(runs, options, args, console)
    by = results.usual_grouping() if args.by is None else args.by
    if done and args.csv:
        files.write(args.csv, records_csv(list(results.records())), console)
    if done and args.latex:
        files.write(args.latex, summary.latex_table(results, by), console)
    if done and "-" not in outputs.values():
        console.write(_report(results, by))
    elif results.failed.any():
        console.complain(f"{counted(int(results.failed.sum()), 'run')} of {len(results):,} failed.")
    if done < len(runs):
        return 130
    if args.open:
        serve.start(args, study=(results, by))
    return 2 if results.failed.any() else 0


def scored(
    runs: Sequence[Run], options: Options, args: argparse.Namespace, console: Console
) -> tuple[Results, int]:
    """With progress, and after Ctrl+C with what is finished. Also gives the number of those."""
    scoring = Scoring(runs, options)
    try:
        return scoring.run(progress(), args.jobs, args.scheduler), len(runs)
    except KeyboardInterrupt:
        console.complain(f"stopped after {len(scoring.rows):,} of {len(runs):,} runs.")
        return scoring.results(), len(scoring.rows)


def _report(results: Results, by: Sequence[str]) -> str:
    remarks: list[str] = [*summary.remark_lines(results, remedy_flags)]
    remarks += filter(
        None, (flag_hint(kind).strip() for kind in dict.fromkeys(results.columns.get("failure", ())))
    )
    return (
        text_table(summary.lines(results, by))
        + "\n" * bool(remarks)
        + "".join(f"{line}\n" for line in remarks)
    )
