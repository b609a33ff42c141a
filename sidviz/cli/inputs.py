"""The graphs named on the command line, read and matched as the flags say."""

import argparse
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sidviz.formats.common.roles import ROLES
from sidviz.formats.reading import CHOICES
from sidviz.graph import MAX_NODES, GraphError
from sidviz.graph.core import known_names
from sidviz.graph.phrases import isolated, shown
from sidviz.studies.choices import SIDES, ReadingChoice, applying, parsed, reading_of, scope_for
from sidviz.studies.finding.listing import shares_threshold
from sidviz.studies.inputs import File, Loaded
from sidviz.studies.runs import AID_COLUMNS, Options


def choices_of(
    args: argparse.Namespace, labels: Iterable[Mapping[str, Any]] | None = None
) -> list[ReadingChoice]:
    """The flags of reading. Given the ``labels`` of a study's runs, each may have a value before a colon."""
    flags = [(side, name, f"{side}_{name}") for side in SIDES for name in CHOICES]
    flags += [*(("both", name, name) for name in CHOICES), ("estimate", "match", "match")]
    choices = []
    for side, name, key in flags:
        for text in getattr(args, key, None) or ():
            start, value = ("", text) if labels is None else _scope_and_value(name, text)
            try:
                if (chosen := parsed(name, value)) is None:
                    raise GraphError("needs a value")
            except GraphError as error:
                raise GraphError(f"--{key.replace('_', '-')} {error}, not {shown(value)}.") from None
            if start or name != "match":  # For all runs, that is an option.
                scope = scope_for(start, labels or ()) if start else None
                choices.append(ReadingChoice(side, name, chosen, scope))
    return choices


def _scope_and_value(name: str, text: str) -> tuple[str, str]:
    if name != "columns":
        return text.rpartition(":")[::2]
    scoped = re.fullmatch(rf"(?!(?:{'|'.join(ROLES)})=)(.*?):((?:{'|'.join(ROLES)})=.*)", text)
    return (scoped[1], scoped[2]) if scoped else ("", text)


def file_of(args: argparse.Namespace, side: str, path: str, limit: int = MAX_NODES) -> File:
    """A file, to be read as the flags say for its side."""
    own = applying(choices_of(args), {})
    file = File.on_disk(path, reading_of({column: each.value for column, each in own.items()}, side), limit)
    file.shares_threshold = side == "true" and shares_threshold(own)
    return file


def options_of(args: argparse.Namespace, is_one: bool) -> Options:
    """The options of scoring. Of several estimates, not every one need use a name that ``--pair`` pairs."""
    if not all("=" in pair for pair in args.pair):
        raise GraphError("--pair takes ESTIMATE_NAME=TRUE_NAME.")
    aids = getattr(args, "aid", ())
    match: Any = ["name", *(each for each in args.match if ":" not in each)][-1]
    return Options(
        getattr(args, "bounds", "auto"),
        getattr(args, "adjustment", "parents"),
        dict(pair.split("=", 1) for pair in args.pair) or match,
        args.hidden,
        args.estimate_kind,
        AID_COLUMNS if "all" in aids else aids,
        getattr(args, "baseline", 0),
        args.hide_missing,
        getattr(args, "shd", ()),
        pairs_are_optional=not is_one,
    )


def read_truth(args: argparse.Namespace, limit: int = MAX_NODES) -> Loaded:
    """Read the truth, and refuse the flags that would fail for every estimate alike."""
    file = file_of(args, "true", args.true, limit)
    if not os.path.isfile(args.true):  # A pipe can be read only once.
        file = replace(file, source=file.data())
    truth = file.load()
    if not truth.is_sure:
        truth = replace(file.load(_estimated_names(args, limit)), is_sure=True)
    try:
        known_names(args.hidden, truth.graph.index)
    except GraphError as error:
        raise GraphError(f"{isolated(args.true)}: {error}") from None
    return truth


def _estimated_names(args: argparse.Namespace, limit: int) -> set[str]:
    names: set[str] = set()
    for path in filter(os.path.isfile, args.estimates):
        with suppress(GraphError):  # It is reported when its turn comes.
            names.update(file_of(args, "estimate", path, limit).found().nodes)
    return names
