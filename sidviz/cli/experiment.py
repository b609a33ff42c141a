"""``sidviz experiment``: run one of the paper's experiments."""

import argparse

from sidviz.cli import files
from sidviz.cli.output import Console, Row, progress, text_table
from sidviz.formats.tables.table import records_csv
from sidviz.simulate import experiments


def run(args: argparse.Namespace, console: Console) -> int:
    from sidviz.simulate.runner import execute

    files.check({"--csv": args.csv})
    runs = _runs(args)
    if args.name == "sid-vs-shd" and args.density and not args.nodes:
        console.complain("--density has no effect without --nodes: these are the paper's settings.")
    rows: list[Row] = []
    show = progress()
    try:
        for wave in execute(runs, args.jobs, args.scheduler):
            rows += wave
            show(len(rows) / len(runs))
    except KeyboardInterrupt:
        console.complain(f"stopped after {len(rows):,} of {len(runs):,} runs.")
    if rows and args.csv:
        files.write(args.csv, records_csv(rows), console)
    if rows and args.csv != "-":
        console.write(text_table(experiments.summarise(args.name, rows)))
    return 0 if len(rows) == len(runs) else 130


def _runs(args: argparse.Namespace) -> list[experiments.Run]:
    if args.name == "methods":
        names = [name.upper() for word in args.methods for name in word.split(",")]
        return experiments.methods(args.runs, args.seed, names, args.nodes, args.samples, args.alpha)
    if args.name == "scaling":
        return experiments.scaling(args.runs, args.seed, args.nodes or experiments.SCALING_NODES)
    chosen = [(nodes, args.density or "sparse") for nodes in args.nodes or ()]
    return experiments.sid_vs_shd(args.runs, args.seed, chosen or experiments.PAPER_SETTINGS)
