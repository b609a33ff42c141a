"""What is said about the files that no run uses."""

import posixpath
import re
from collections.abc import Iterable, Iterator, Sequence

from sidviz.graph.notes import Note, assumed, doubt
from sidviz.graph.phrases import counted, listing
from sidviz.studies.finding.pairing import are_same
from sidviz.studies.finding.patterns import Located
from sidviz.studies.finding.probes import ARCHIVE, Probe, Prober, alike, sampled
from sidviz.studies.finding.words import is_general, split_ending, words_in

_NAMED = 12


def notes_on(names: Iterable[str], runs: Sequence[Located], probe: Prober) -> Iterator[Note]:
    """A doubt for the graphs among ``names`` that are left out, and notes on copies and other files."""
    used = {name for run in runs for name in run[:2]}
    if rest := [name for name in names if name not in used]:
        used = set(map(posixpath.normpath, used))
        rest = sorted(name for name in rest if posixpath.normpath(name) not in used)
    if not rest:
        return
    truths = [probe(name) for kind in alike({run.true: 0 for run in runs}) for name in sampled(kind, 2)]
    graphs, copies, archives, others = list[list[str]](), list[str](), list[str](), list[list[str]]()
    is_copy = _CopyTest(runs, probe)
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
        yield assumed(
            "no-graphs", f"Passed over as no graphs on the truths' nodes, {count}: {_named(others, 6)}."
        )


def _is_graph_beside(probe: Probe, truths: list[Probe]) -> bool:
    """Whether a file is a graph on the truths' nodes.

    A log or a table of metrics can pass for an edge list, but does not have the truths' names.
    """
    if not probe.is_loose or probe.is_numbered or (probe.declares_edges and len(probe.cells) > 1):
        return True
    return any(5 * len(probe.names & each.names) >= 4 * len(probe.names) for each in truths)


class _CopyTest:
    """Whether a file is a run's estimate in another format, or a truth again under a name like its own."""

    def __init__(self, runs: Sequence[Located], probe: Prober) -> None:
        self._probe = probe
        self._by_stem = {split_ending(name)[0]: name for run in runs for name in run[:2]}
        self._beside = {posixpath.dirname(name): run.true for run in runs for name in run[:2]}
        self._by_name = {posixpath.basename(run.true): run.true for run in runs}

    def __call__(self, name: str) -> bool:
        folder, own = posixpath.split(name)
        is_of_the_truth = not re.search(r"\d", own) and all(map(is_general, words_in(split_ending(own)[0])))
        twins = (
            self._by_stem.get(split_ending(name)[0]),
            self._by_name.get(own),
            self._beside.get(folder) if is_of_the_truth else None,
        )
        return any(twin and are_same([twin, name], self._probe) for twin in twins)


def _named(kinds: list[list[str]], most: int) -> str:
    """Every file if they are few, or else the first of each kind."""
    if sum(map(len, kinds)) <= most:
        return listing((name for kind in kinds for name in kind), most)
    firsts = [kind[0] + f" (and {len(kind) - 1:,} like it)" * (len(kind) > 1) for kind in kinds]
    return listing(firsts, most) + " kinds" * (len(firsts) > most)
