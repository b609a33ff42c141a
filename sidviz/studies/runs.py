"""One run of an estimator, and its row in a study."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Literal, cast

import numpy as np

from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.equivalence import MARKED_KINDS, classify
from sidviz.graph.core import given_names
from sidviz.graph.edit import observed_nodes
from sidviz.graph.matching.nodes import Match, Matched, match_nodes
from sidviz.graph.notes import assumed
from sidviz.graph.pacing import Progress
from sidviz.metrics.judging.kernel import Queries
from sidviz.metrics.result import Result, check_option
from sidviz.metrics.scoring import ADJUSTMENTS, aid_of, score, scoring_obstacle, truth_of
from sidviz.metrics.transposition import direction_hint
from sidviz.simulate.dags import guessed_edges, random_dag_with
from sidviz.studies.choices import MATCH, MATRIX, Chosen, reading_of
from sidviz.studies.inputs import Draw, Input, Loaded
from sidviz.studies.rows import ScoredRow

_Asked = Literal["parent_aid", "ancestor_aid", "oset_aid", "shd_cpdag", "shd_double"]
AID_COLUMNS: dict[str, _Asked] = {"parents": "parent_aid", "ancestors": "ancestor_aid", "optimal": "oset_aid"}
SHD_COLUMNS: dict[str, _Asked] = {"cpdag": "shd_cpdag", "double": "shd_double"}
OUT_OF_MEMORY = "Out of memory. Close other programs, or try smaller or sparser graphs."
_NO_INPUT = Loaded(Graph())


@dataclass(frozen=True)
class Options:
    """The options of :func:`sidviz.compare`, and the further columns of a study."""

    bounds: str = "auto"
    adjustment: str = "parents"
    match: Match = "name"
    hidden: Iterable[str] = ()
    estimate_kind: str | None = None
    aid: Iterable[str] = ()
    baseline: int = 0
    hide_missing: bool = False
    shd: Iterable[str] = ()
    pairs_are_optional: bool = False
    """Whether an estimate need not have all the names that ``match`` pairs."""

    def __post_init__(self) -> None:
        """Check the options, so that a bad one is refused at once and not for every run."""
        check_option("bounds", self.bounds, ("auto", "local"))
        check_option("adjustment", self.adjustment, ADJUSTMENTS)
        if isinstance(self.match, str):
            check_option("match", self.match, ("name", "position"))
        if self.estimate_kind is not None:
            check_option("estimate_kind", self.estimate_kind, list(MARKED_KINDS))
        aid, shd = _checked("aid", self.aid, list(AID_COLUMNS)), _checked("shd", self.shd, list(SHD_COLUMNS))
        if not isinstance(self.baseline, int | np.integer) or self.baseline < 0:
            raise GraphError("baseline is a number of random DAGs, such as 100.")
        match = dict(self.match) if isinstance(self.match, Mapping) else self.match
        vars(self).update(hidden=tuple(given_names(self.hidden)), aid=aid, shd=shd, match=match)

    def matched(self, true: Graph, estimate: Graph) -> Matched:
        match = self.match
        if self.pairs_are_optional and not isinstance(match, str):
            match = {theirs: ours for theirs, ours in match.items() if theirs in estimate.index}
        return match_nodes(true, estimate, match, self.hidden, self.hide_missing)


def _checked(option: str, given: Iterable[str], allowed: list[str]) -> tuple[str, ...]:
    """The names that an option was given, each once and in the order of those that are allowed."""
    names = given_names(given)
    for name in names:
        check_option(option, name, allowed)
    return tuple(name for name in allowed if name in names)


@dataclass(frozen=True, eq=False)
class Run:
    """Two inputs, and the labels that tell this pair from the others of its study."""

    true: Input = _NO_INPUT
    estimate: Input = _NO_INPUT
    labels: Mapping[str, Any] = field(default_factory=dict)
    chosen: Chosen = field(default_factory=dict)
    """How it is read, for the table of runs. The inputs already follow these choices."""

    @property
    def match(self) -> Match | None:
        """How its nodes are matched, if not as the study says."""
        return self.chosen.get(MATCH)

    @property
    def checksums(self) -> tuple[int | None, int | None]:
        true, estimate = self.true.file, self.estimate.file
        return true.checksum if true else None, estimate.checksum if estimate else None

    def own(self, options: Options) -> Options:
        """The study's options, as they hold for this run."""
        return (
            options
            if self.match is None or self.match == options.match
            else replace(options, match=self.match)
        )

    def with_coding(self, coding: str) -> "Run":
        chosen = {**self.chosen, "estimate_coding": coding}
        return replace(self, estimate=self.estimate.with_coding(coding), chosen=chosen)

    def draws(self, label: str) -> Iterator["Run"]:
        """A run for each matrix of an estimate that is a stack. ``label`` counts them."""
        reading = reading_of(self.chosen, "estimate")
        for k in range(len(self.estimate.stack)):
            draw = Draw(self.estimate, k, reading)
            yield Run(self.true, draw, {**self.labels, label: k}, {**self.chosen, MATRIX: k})

    def loaded(self, truth: Loaded | None = None) -> tuple[Loaded, Loaded]:
        """Both graphs. ``truth`` spares reading that again."""
        with reading_side("truth"):
            truth = truth or self.true.load()
        with reading_side("estimate"):
            estimate = self.estimate.load(truth.graph.nodes)
        return truth if truth.is_sure else self.true.load(estimate.graph.nodes), estimate

    def result(
        self, options: Options, truth: Loaded | None = None, progress: Progress | None = None
    ) -> Result:
        return result_of(*self.loaded(truth), self.own(options), progress)

    def row(self, options: Options, truth: Loaded | None = None) -> ScoredRow:
        return row_for(*self.loaded(truth), self.own(options))


@contextmanager
def reading_side(side: str) -> Iterator[None]:
    """Mark an error with the graph that it is about, so that its remedy goes to that one."""
    try:
        yield
    except GraphError as error:
        error.side = side
        raise


def row_for(true: Loaded, estimate: Loaded, options: Options) -> ScoredRow:
    """The row of two graphs, with what the study needs to judge how they were read."""
    result = result_of(true, estimate, options)
    return row_of(result, options) | {
        "truth": true.fingerprint,
        "coding": estimate.coding,
        "is_matrix": estimate.is_matrix,
        "edges": result.estimate.edge_count,
        "true_edges": result.reference.edge_count,
        "same_arrows": result.edge_counts.same_arrow,
        "reversed_arrows": result.edge_counts.reversed,
    }


def result_of(true: Loaded, estimate: Loaded, options: Options, progress: Progress | None = None) -> Result:
    """Match and score two graphs, with a note if a matrix seems to run the other way."""
    both = options.matched(true.graph, estimate.graph)
    result = score(
        both.true,
        both.estimate,
        bounds=options.bounds,
        adjustment=options.adjustment,
        estimate_kind=options.estimate_kind,
        notes=both.all_notes,
        progress=progress,
    )
    if _runs_the_right_way(result):
        return result
    stated = true.graph.direction_stated, estimate.graph.direction_stated
    hint = direction_hint(both.true, both.estimate, true.is_matrix or estimate.is_matrix, stated)
    return replace(result, notes=(*both.all_notes, hint, *result.caveats)) if hint else result


def _runs_the_right_way(result: Result) -> bool:
    """Whether what was counted for the scores already rules out a transposed matrix."""
    have_extensions = result.true_structure.member and result.estimate_structure.member
    counts = result.edge_counts
    return bool(have_extensions and result.reference is result.true and counts.reversed <= counts.same_arrow)


def row_of(result: Result, options: Options) -> ScoredRow:
    """The row of a result. An AID that does not apply is None, and a note says why."""
    row = cast(ScoredRow, result.scores()) | {"extensions": result.extensions, "notes": tuple(result.notes)}
    true, estimate = result.true, result.estimate
    why_not = options.aid and scoring_obstacle(true, estimate, "aid-parents", result.estimate_kind)
    if why_not:
        row["notes"] += (assumed("no-aid", f"There is no AID, because {why_not}."),)
    for name in options.aid:
        row[AID_COLUMNS[name]] = None if why_not else aid_of(true, estimate, f"aid-{name}")
    if options.baseline:
        row["sid_random"] = random_sid(true, true.nodes, guessed_edges(estimate), options.baseline)
    if options.shd:
        others = result.other_shds
        for name in options.shd:
            row[SHD_COLUMNS[name]] = others["bnlearn" if name == "cpdag" else "cdt"]
    return row


def sid_row(result: Result) -> ScoredRow:
    """A row for a table that is headed SID, whatever the board counts."""
    if result.adjustment != "parents":
        result = score(result.true, result.estimate, estimate_kind=result.estimate_kind)
    return row_of(result, Options())


def failure(error: GraphError | MemoryError) -> ScoredRow:
    """The row of a run that failed."""
    error.__context__ = error.__cause__ = None  # With the traceback, they would keep a file's content alive.
    text = OUT_OF_MEMORY if isinstance(error, MemoryError) else str(error)
    return {"error": text, "failure": error.with_traceback(None)}


@lru_cache(maxsize=512)
def random_sid(true: Graph, _order: tuple[str, ...], edges: int, draws: int) -> float | None:
    """The mean SID of the DAGs that the app draws with seed 0. Equal graphs in another order get others."""
    if (truth := truth_of(true, classify(true))) is None:
        return None
    rng, nodes = np.random.default_rng(0), observed_nodes(true)
    guesses = (random_dag_with(nodes, edges, rng) for _ in range(draws))
    return sum(truth.total(Queries.parents_in(guess)) for guess in guesses) / draws
