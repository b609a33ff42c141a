"""The graphs named on the command line, read and matched as the flags say."""

import argparse
import os
from contextlib import suppress
from dataclasses import replace

from sidviz.formats.reading import Reading
from sidviz.graph import MAX_NODES, GraphError
from sidviz.graph.core import known_names
from sidviz.graph.phrases import isolated
from sidviz.studies.inputs import File, Loaded
from sidviz.studies.runs import AID_COLUMNS, Options


def reading_of(args: argparse.Namespace, side: str) -> Reading:
    own = {
        name: getattr(args, f"{side}_{name}")
        for name in ("format", "coding", "direction", "columns", "sheet")
    }
    header = {"yes": True, "no": False}.get(getattr(args, f"{side}_header"))
    return Reading(
        threshold=args.threshold,
        other_edges=args.other_edges,
        lags=args.lags,
        header=header,
        **own,
    )


def options_of(args: argparse.Namespace, is_one: bool, baseline: int = 0) -> Options:
    """Of several estimates, not every one need use a name that ``--pair`` pairs."""
    if not all("=" in pair for pair in args.pair):
        raise GraphError("--pair takes ESTIMATE_NAME=TRUE_NAME.")
    aids = vars(args).get("aid", ())
    return Options(
        vars(args).get("bounds", "auto"),
        vars(args).get("adjustment", "parents"),
        dict(pair.split("=", 1) for pair in args.pair) or args.match,
        args.hidden,
        args.estimate_kind,
        AID_COLUMNS if "all" in aids else aids,
        baseline,
        pairs_are_optional=not is_one,
    )


def read_truth(args: argparse.Namespace, limit: int = MAX_NODES) -> Loaded:
    """It also refuses the flags that would fail for every estimate alike."""
    file = File(args.true, reading_of(args, "true"), limit=limit)
    if not os.path.isfile(args.true):  # A pipe can be read only once.
        file = replace(file, content=file.data())
    truth = file.load(())
    if not truth.is_sure:
        truth = file.load(_estimated_names(args, limit))._replace(is_sure=True)
    try:
        known_names(args.hidden, truth.graph.index)
    except GraphError as error:
        raise GraphError(f"{isolated(args.true)}: {error}") from None
    return truth


def _estimated_names(args: argparse.Namespace, limit: int) -> set[str]:
    names: set[str] = set()
    for path in filter(os.path.isfile, args.estimates):
        with suppress(GraphError):  # It is reported when its turn comes.
            names.update(File(path, reading_of(args, "estimate"), limit=limit).found().nodes)
    return names
