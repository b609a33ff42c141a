"""One run of an estimator, and its row in a study."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.equivalence import MARKED_KINDS, classify
from sidviz.graph.core import given_names
from sidviz.graph.edit import observed_nodes
from sidviz.graph.matching.nodes import Match, Matched, match_nodes
from sidviz.graph.notes import Note, assumed
from sidviz.graph.pacing import Progress
from sidviz.metrics.judging.kernel import Queries
from sidviz.metrics.result import Result, check_option
from sidviz.metrics.scoring import ADJUSTMENTS, aid_of, obstacle, score, truth_of
from sidviz.metrics.transposition import direction_hint
from sidviz.simulate.dags import guessed_edges, random_dag_with
from sidviz.studies.inputs import Loaded, load

Row = dict[str, Any]
"""Scores by name, with ``notes`` and ``extensions``. That of a run that failed has only its ``error``."""

AID_COLUMNS = {"parents": "parent_aid", "ancestors": "ancestor_aid", "optimal": "oset_aid"}
OUT_OF_MEMORY = "Out of memory. Close other programs, or try smaller or sparser graphs."


@dataclass(frozen=True)
class Options:
    """Those of :func:`sidviz.compare`, and the further columns of a study."""

    bounds: str = "auto"
    adjustment: str = "parents"
    match: Match = "name"
    hidden: Iterable[str] = ()
    estimate_kind: str | None = None
    aid: Iterable[str] = ()
    baseline: int = 0
    pairs_are_optional: bool = False
    """Whether an estimate need not have all the names that ``match`` pairs."""

    def __post_init__(self) -> None:
        """A bad option is refused at once, not for every run."""
        check_option("bounds", self.bounds, ("auto", "local"))
        check_option("adjustment", self.adjustment, ADJUSTMENTS)
        if isinstance(self.match, str):
            check_option("match", self.match, ("name", "position"))
        if self.estimate_kind is not None:
            check_option("estimate_kind", self.estimate_kind, list(MARKED_KINDS))
        aids = given_names(self.aid)
        for name in aids:
            check_option("aid", name, list(AID_COLUMNS))
        if not isinstance(self.baseline, int | np.integer) or self.baseline < 0:
            raise GraphError("baseline is a number of random DAGs, such as 100.")
        vars(self).update(
            hidden=tuple(given_names(self.hidden)), aid=tuple(a for a in AID_COLUMNS if a in aids)
        )

    def matched(self, true: Graph, estimate: Graph) -> Matched:
        match = self.match
        if self.pairs_are_optional and not isinstance(match, str):
            match = {theirs: ours for theirs, ours in match.items() if theirs in estimate.index}
        return match_nodes(true, estimate, match, self.hidden)


@dataclass(frozen=True, eq=False)
class Run:
    """``true`` and ``estimate`` are whatever :func:`load` takes."""

    true: Any = None
    estimate: Any = None
    labels: Mapping[str, Any] = field(default_factory=dict)

    def loaded(self, truth: Loaded | None = None) -> tuple[Loaded, Loaded]:
        """``truth`` spares reading that again."""
        truth = truth or load(self.true)
        estimate = load(self.estimate, truth.graph.nodes)
        return truth if truth.is_sure else load(self.true, estimate.graph.nodes), estimate

    def result(
        self, options: Options, truth: Loaded | None = None, progress: Progress | None = None
    ) -> Result:
        return result_of(*self.loaded(truth), options, progress)

    def row(self, options: Options, truth: Loaded | None = None) -> Row:
        return row_of(self.result(options, truth), options)


def result_of(true: Loaded, estimate: Loaded, options: Options, progress: Progress | None = None) -> Result:
    both = options.matched(true.graph, estimate.graph)
    stated = true.graph.direction_stated, estimate.graph.direction_stated
    hint = direction_hint(both.true, both.estimate, true.is_matrix or estimate.is_matrix, stated)
    return score(
        both.true,
        both.estimate,
        bounds=options.bounds,
        adjustment=options.adjustment,
        estimate_kind=options.estimate_kind,
        notes=(*both.all_notes, hint) if hint else both.all_notes,
        progress=progress,
    )


def row_of(result: Result, options: Options) -> Row:
    """An AID that does not apply is None, and a note says why."""
    row, notes = result.scores(), list[Note](result.notes)
    why_not = options.aid and obstacle(result.true, result.estimate, "aid-parents", result.estimate_kind)
    if why_not:
        notes.append(assumed("no-aid", f"There is no AID, because {why_not}."))
    for name in options.aid:
        row[AID_COLUMNS[name]] = None if why_not else aid_of(result.true, result.estimate, f"aid-{name}")
    if options.baseline:
        edges = guessed_edges(result.estimate)
        row["sid_random"] = random_sid(result.true, result.true.nodes, edges, options.baseline)
    return row | {"extensions": result.extensions, "notes": tuple(notes)}


def sid_row(result: Result, options: Options | None = None) -> Row:
    """For a table that is headed SID, whatever the board counts."""
    if result.adjustment != "parents":
        result = score(result.true, result.estimate, estimate_kind=result.estimate_kind)
    return row_of(result, options or Options())


def failure(error: GraphError | MemoryError) -> Row:
    return {"error": OUT_OF_MEMORY if isinstance(error, MemoryError) else str(error), "failure": type(error)}


@lru_cache(maxsize=512)
def random_sid(true: Graph, _order: tuple[str, ...], edges: int, draws: int) -> float | None:
    """The mean over the DAGs that the app draws with seed 0. Equal graphs in another order get others."""
    if (truth := truth_of(true, classify(true))) is None:
        return None
    rng, nodes = np.random.default_rng(0), observed_nodes(true)
    return (
        sum(truth.total(Queries.parents_in(random_dag_with(nodes, edges, rng))) for _ in range(draws)) / draws
    )
