"""``sidviz experiment``: run one of the paper's experiments."""

import argparse

import numpy as np

from sidviz.cli import files
from sidviz.cli.output import Console, text_table
from sidviz.cli.study import scored
from sidviz.formats.tables.table import records_csv
from sidviz.studies.paper import experiments
from sidviz.studies.runs import Options
from sidviz.studies.scoring import STOPPED, Scoring


def run(args: argparse.Namespace, console: Console) -> int:
    files.check({"--csv": args.csv})
    runs = _runs(args)
    if args.name == "sid-vs-shd" and args.density and not args.nodes:
        console.complain("--density has no effect without --nodes: these are the paper's settings.")
    results, is_whole = scored(Scoring(runs, Options()), args, console)
    if results is None:
        return 130
    results = results.part(np.flatnonzero(results.errors != STOPPED))
    if args.csv:
        files.write(args.csv, records_csv(experiments.records(args.name, results)), console)
    for error in dict.fromkeys(results.errors[results.failed]):
        console.complain(error)
    if not results.failed.all() and args.csv != "-":
        console.write(text_table(experiments.summarise(args.name, results)))
    return 130 if not is_whole else 2 if results.failed.any() else 0


def _runs(args: argparse.Namespace) -> list[experiments.Simulated]:
    if args.name == "methods":
        names = [name.upper() for word in args.methods for name in word.split(",")]
        return experiments.methods(args.runs, args.seed, names, args.nodes, args.samples, args.alpha)
    if args.name == "scaling":
        return experiments.scaling(args.runs, args.seed, args.nodes or experiments.SCALING_NODES)
    chosen = [(nodes, args.density or "sparse") for nodes in args.nodes or ()]
    return experiments.sid_vs_shd(args.runs, args.seed, chosen or experiments.PAPER_SETTINGS)
