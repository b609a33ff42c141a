"""The public result of comparing two graphs."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.diagnosis.explain import Explanation, explain
from sidviz.diagnosis.repairs import Repair, Repairer
from sidviz.formats.saving import save_as
from sidviz.graph import Graph, GraphError
from sidviz.graph.notes import as_notes
from sidviz.graph.pacing import Progress, reporting
from sidviz.metrics.claims.base import View
from sidviz.metrics.result import Result, check_option, checked_progress
from sidviz.metrics.scoring import score


@dataclass(init=False, eq=False, repr=False)
class Comparison:
    """What :func:`sidviz.compare` returns. In a notebook it displays its scores and heatmap.

    It holds the engine's :class:`Result`. The fields are ordinary attributes, and what is assigned to them
    shows in its pictures and pages.
    """

    true: Graph
    estimate: Graph
    shd: int
    dne: int
    sid_lower: int | None
    sid_upper: int | None
    exact: bool
    best: Graph | None
    worst: Graph | None
    notes: tuple[str, ...]

    def __init__(
        self,
        true: Graph,
        estimate: Graph,
        *,
        bounds: str = "auto",
        adjustment: str = "parents",
        estimate_kind: str | None = None,
        notes: Iterable[str] = (),
        progress: Progress | None = None,
    ) -> None:
        """For graphs whose nodes are matched already."""
        options: dict[str, Any] = {"bounds": bounds, "adjustment": adjustment, "estimate_kind": estimate_kind}
        self._hold(score(true, estimate, notes=notes, progress=checked_progress(progress), **options))

    @classmethod
    def of(cls, result: Result) -> "Comparison":
        """Nothing is scored again."""
        comparison = object.__new__(cls)
        comparison._hold(result)
        return comparison

    def _hold(self, result: Result) -> None:
        self._result = result
        for field in fields(Comparison):
            setattr(self, field.name, getattr(result, field.name))

    @property
    def _as_assigned(self) -> Result:
        names = vars(self).keys() & Result.__annotations__
        if all(getattr(self, name) is getattr(self._result, name) for name in names):
            return self._result
        values: dict[str, Any] = {name: getattr(self, name) for name in names}
        values["notes"] = as_notes(self.notes)
        return replace(self._result, **values)

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.estimate.nodes

    @cached_property
    def wrong(self) -> NDArray[np.bool_] | None:
        """The pairs behind ``sid_lower``: row = intervention, column = target."""
        return self._result.wrong

    @cached_property
    def extensions(self) -> int | None:
        """How many DAGs the estimate stands for. None if too many to count, as with any hidden causes."""
        return self._result.extensions

    def __getattr__(self, name: str) -> Any:
        """The result's other members are not documented, but were within reach in earlier releases."""
        if name.startswith("_") or name not in (*dir(Result), *Result.__annotations__):
            raise AttributeError(f"'Comparison' object has no attribute {name!r}")
        return getattr(self._as_assigned, name)

    def scores(self) -> dict[str, Any]:
        """Every score as a plain number, or None where it is undefined. docs/studies.md lists them."""
        return self._as_assigned.scores()

    def explain(self, i: str, j: str, *, extension: View = "best") -> Explanation:
        """Why the effect of ``i`` on ``j`` is right or wrong in the best or the worst extension.

        With ``extension="overview"`` it is explained for one in which it is wrong, if there is any.
        """
        check_option("extension", extension, ("best", "worst", "overview"))
        return explain(self._result, i, j, extension)

    def repairs(self, *, extension: View = "best", progress: Progress | None = None) -> list[Repair]:
        """Every single-edge correction of the best or the worst extension, lowest SID first."""
        check_option("extension", extension, ("best", "worst"))
        result = self._as_assigned
        with reporting(checked_progress(progress)) as report:
            return Repairer.of(result, extension).ranked(result.dag(extension), progress=report)

    def explore(self) -> Any:
        """The board, as a notebook widget. Its ``comparison`` follows the edits made on it."""
        try:
            from sidviz.notebook import Explorer
        except ModuleNotFoundError as error:
            if error.name not in ("anywidget", "traitlets"):
                raise
            raise ImportError("explore() needs the extra “notebook”: pip install anywidget") from None
        return Explorer(self._as_assigned, self, Comparison.of)

    def save_page(self, path: str | os.PathLike[str]) -> None:
        """Writes the board as one HTML file that needs no server. It can be explored, but not edited."""
        from sidviz.board.page.offline import page_html
        from sidviz.board.state.session import Session

        save_as(path, "save_page", lambda: page_html([Session.of(self._as_assigned)]))

    def save_figure(
        self,
        path: str | os.PathLike[str],
        *,
        pair: tuple[str, str] | None = None,
        extension: View = "best",
        titles: bool = True,
    ) -> None:
        """Writes the truth, the estimate and the heatmap side by side as SVG, for all pairs or for one."""
        from sidviz.figures.paper import check_name, figure_svg

        check_option("extension", extension, ("best", "worst", "overview"))
        if pair is not None and not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise GraphError("pair is an intervention and a target, such as ('x', 'y').")
        check_name(str(path))
        view = extension if self._result.is_range else "best"
        save_as(path, "save_figure", lambda: figure_svg(self._as_assigned, pair, view, titles=titles))

    def __repr__(self) -> str:
        return repr(self._as_assigned)

    def _repr_html_(self) -> str:
        from sidviz.figures.report import summary_html

        return summary_html(self._as_assigned)
