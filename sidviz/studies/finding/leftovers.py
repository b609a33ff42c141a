"""What is said about the files that no run uses."""

import posixpath
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from sidviz.graph.notes import Note, assumed, doubt
from sidviz.graph.phrases import counted, listing
from sidviz.studies.finding.patterns import Located, files_of
from sidviz.studies.finding.probes import ARCHIVE, Probe, Prober, alike, sampled
from sidviz.studies.finding.words import is_general, without_ending, words_in

_NAMED = 12


def notes_on(names: Iterable[str], runs: Sequence[Located], probe: Prober) -> Iterator[Note]:
    """A doubt for the graphs among ``names`` that are left out, and notes on copies and other files."""
    used = files_of(runs)
    if rest := [name for name in names if name not in used]:
        used = set(map(posixpath.normpath, used))
        rest = sorted(name for name in rest if posixpath.normpath(name) not in used)
    if not rest:
        return
    truths = [probe(name) for kind in alike({run.true: 0 for run in runs}) for name in sampled(kind, 2)]
    graphs, copies, archives, others = list[list[str]](), list[str](), list[str](), list[list[str]]()
    is_copy = _copy_test(runs, probe)
    for kind in alike(rest):
        first = probe.of_kind(kind)
        if first.why_no_graph == ARCHIVE:
            archives += kind
        elif first.why_no_graph or not _is_graph_beside(first, truths):
            others.append(kind)
        elif all(map(is_copy, sampled(kind, 3))):
            copies += kind
        else:
            graphs.append(kind)
    if graphs:
        count = counted(sum(map(len, graphs)), "graph")
        yield doubt("left-out", f"No run uses {count}: {_named(graphs, _NAMED)}.")
    if copies:
        text = f"Passed over as the same graph as a file that is used: {_named(alike(copies), 4)}."
        yield assumed("copies", text)
    if archives:
        yield assumed("archives", f"Not opened, being an archive among the files: {listing(archives, 4)}.")
    if others:
        count = counted(sum(map(len, others)), "file")
        text = f"Passed over as no graphs on the truths' nodes, {count}: {_named(others, 6)}."
        yield assumed("no-graphs", text)


def _is_graph_beside(probe: Probe, truths: list[Probe]) -> bool:
    """Whether a file is a graph on the truths' nodes.

    A log or a table of metrics can pass for an edge list, but does not have the truths' names.
    """
    if not probe.is_loose or probe.is_numbered or (probe.declares_edges and len(probe.cells) > 1):
        return True
    return any(5 * len(probe.names & each.names) >= 4 * len(probe.names) for each in truths)


def _copy_test(runs: Sequence[Located], probe: Prober) -> Callable[[str], bool]:
    """A test of whether a file is a run's graph in another format, or a truth under a name like its own."""
    by_stem = {without_ending(name): name for run in runs for name in run[:2]}
    beside = {posixpath.dirname(name): run.true for run in runs for name in run[:2]}
    by_name = {posixpath.basename(run.true): run.true for run in runs}

    def is_copy(name: str) -> bool:
        folder, own = posixpath.split(name)
        twins = [by_stem.get(without_ending(name)), by_name.get(own)]
        if not re.search(r"\d", own) and all(map(is_general, words_in(without_ending(own)))):
            twins.append(beside.get(folder))
        return any(twin and probe.are_same([twin, name]) for twin in twins)

    return is_copy


def _named(kinds: list[list[str]], most: int) -> str:
    """Every file if they are few, or else the first of each kind."""
    if sum(map(len, kinds)) <= most:
        return listing((name for kind in kinds for name in kind), most)
    firsts = [kind[0] + f" (and {len(kind) - 1:,} like it)" * (len(kind) > 1) for kind in kinds]
    return listing(firsts, most) + " kinds" * (len(firsts) > most)
