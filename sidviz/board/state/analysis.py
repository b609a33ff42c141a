"""One comparison, and whatever has been worked out from it so far."""

import uuid
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from sidviz.board.state.distances import DISTANCES, distance_obstacle
from sidviz.board.state.workspace import Workspace
from sidviz.diagnosis.blame import telling_pair
from sidviz.diagnosis.explain import Explanation, explain
from sidviz.graph import GraphError
from sidviz.graph.pacing import Progress
from sidviz.metrics.claims.base import View
from sidviz.metrics.judging.truth import Reason
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import score
from sidviz.simulate.linear import Floats, LinearModel

T = TypeVar("T")

_ERRORS_UNDER_AID_UP_TO = 100
ERROR_HEATMAP_UP_TO = 50_000
"""Edges of either graph. The board works the errors out after every edit, and cannot be stopped."""


def error_heatmap_obstacle(result: Result) -> str | None:
    if result.adjustment in ("aid-ancestors", "aid-optimal") and len(result.nodes) > _ERRORS_UNDER_AID_UP_TO:
        return f"Under this AID the heatmap shows errors for up to {_ERRORS_UNDER_AID_UP_TO} nodes."
    if max(result.true.edge_count, result.estimate.edge_count) <= ERROR_HEATMAP_UP_TO:
        return None
    return (
        f"The heatmap shows errors for graphs of up to {ERROR_HEATMAP_UP_TO:,} edges. Select a pair to "
        "see its error here."
    )


def _left_open(result: Result) -> tuple[str, str] | None:
    """The first pair that is undetermined or left out, which must not pass for right."""
    for reason in (Reason.UNDETERMINED, Reason.NOT_IDENTIFIABLE):
        if (cells := result.reasons() == int(reason)).any():
            i, j = divmod(int(cells.argmax()), len(result.nodes))
            return result.nodes[i], result.nodes[j]
    return None


class Analysis:
    def __init__(self, workspace: Workspace, distance: str, comparison: Result) -> None:
        self._inputs = workspace.truth, workspace.estimate, workspace.estimate_kind, distance
        self.result = comparison
        self.token = uuid.uuid4().hex
        self._kept: dict[str, tuple[Hashable, Any]] = {}

    @classmethod
    def of(
        cls, workspace: Workspace, distance: str = "parents", progress: Progress | None = None
    ) -> "Analysis":
        """Scores a workspace. It falls back on SID, with a note, where the distance cannot be had."""
        estimate, notes = workspace.observed_estimate, []
        adjustment = "parents" if distance == "symmetric" else distance
        if why_not := distance_obstacle(workspace.truth, estimate, distance, workspace.estimate_kind):
            adjustment, notes = (
                "parents",
                [f"Showing SID in place of {DISTANCES[distance]}, because {why_not}."],
            )
        comparison = score(
            workspace.truth,
            estimate,
            adjustment=adjustment,
            estimate_kind=workspace.estimate_kind,
            notes=notes,
            progress=progress,
        )
        return cls(workspace, distance, comparison)

    def is_of(self, workspace: Workspace, distance: str) -> bool:
        truth, estimate, *options = self._inputs
        return (
            truth is workspace.truth
            and estimate is workspace.estimate
            and options == [workspace.estimate_kind, distance]
        )

    def keep(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The latest result under each name, recomputed when its key changes."""
        kept = self._kept.get(name)
        if kept is None or kept[0] != key:
            kept = self._kept[name] = key, compute()
        return kept[1]

    def explain(self, pair: tuple[str, str] | None, view: View, even_if_right: bool) -> Explanation | None:
        """The chosen pair or, without one, a telling wrong pair. If none is wrong, perhaps a right one."""
        result = self.result
        if result.sid_lower is None or len(result.nodes) < 2:
            return None
        if pair is None or not all(name in result.estimate.index for name in pair):
            pair = self.keep("telling pair", view, lambda: telling_pair(result, view) or _left_open(result))
        if pair is None and even_if_right:
            i, j = result.reference.arrows[0].tolist() if len(result.reference.arrows) else (0, 1)
            pair = result.nodes[i], result.nodes[j]
        chosen = pair
        return self.keep("explanation", (pair, view), lambda: chosen and explain(result, *chosen, view))

    def model(self, seed: int, progress: Progress | None = None) -> LinearModel:
        rng = np.random.default_rng(seed)
        return self.keep("model", seed, lambda: LinearModel(self.result.truth.dag, rng, progress))

    def errors(self, seed: int, view: View, progress: Progress | None = None) -> Floats:
        """The size of each effect's error, with NaN for the pairs that SID leaves out.

        Without ``progress`` nothing can stop the work, so large graphs are refused.
        """
        if progress is None and (why_not := error_heatmap_obstacle(self.result)):
            raise GraphError(why_not)

        def compute() -> Floats:
            errors = np.abs(self.model(seed, progress).errors(self.result.adjustments(view), progress))
            return np.where(self.result.reasons(view) > int(Reason.OPEN_PATH), np.nan, errors)

        return self.keep("errors", (seed, view), compute)
