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
    """The scores of one estimate, with the reason for each pair. :func:`sidviz.compare` makes it.

    In a notebook it displays its scores and heatmap. What is assigned to its fields shows in its pictures.

    Attributes
    ----------
    true, estimate : Graph
        On the same nodes. The truth has its hidden nodes last.
    nodes : tuple of str
        The observed nodes.
    sid_lower, sid_upper : int or None
        Equal for a DAG, and None where SID is undefined. For an ADMG, MAG or PAG they count the wrong
        pairs, and those plus the undetermined ones.
    exact : bool
        Whether DAGs attain the bounds.
    best, worst : Graph or None
        Those DAGs.
    extensions : int or None
        How many DAGs the estimate stands for.
    shd, dne : int
        The pairs of nodes whose edge differs, and the difference in the number of edges.
    wrong : numpy.ndarray or None
        The pairs behind ``sid_lower``. The row is the intervention, and the column the target.
    notes : tuple of str
        What was assumed, or is in doubt.

    Examples
    --------
    >>> import sidviz
    >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
    >>> c.sid_lower, c.shd
    (2, 1)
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
        """Score two graphs whose nodes are matched already."""
        options: dict[str, Any] = {"bounds": bounds, "adjustment": adjustment, "estimate_kind": estimate_kind}
        self._hold(score(true, estimate, notes=notes, progress=checked_progress(progress), **options))

    @classmethod
    def of(cls, result: Result) -> "Comparison":
        """Wrap a result of the engine, without scoring it again."""
        comparison = object.__new__(cls)
        comparison._hold(result)
        return comparison

    def _hold(self, result: Result) -> None:
        self._result = result
        for field in fields(Comparison):
            setattr(self, field.name, getattr(result, field.name))

    @property
    def _as_assigned(self) -> Result:
        """The result, with whatever the user has assigned to the fields since."""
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
        """Passes on the result's other members. They are not documented, but earlier releases had them."""
        if name.startswith("_") or name not in (*dir(Result), *Result.__annotations__):
            raise AttributeError(f"'Comparison' object has no attribute {name!r}")
        return getattr(self._as_assigned, name)

    def scores(self) -> dict[str, Any]:
        """Give every score as a plain number.

        Returns
        -------
        dict
            By the names of a study's columns, which docs/studies.md lists. An undefined score is None.

        Examples
        --------
        >>> import sidviz
        >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
        >>> c.scores()["adjacency_precision"]
        1.0
        """
        return self._as_assigned.scores()

    def explain(self, i: str, j: str, *, extension: View = "best") -> Explanation:
        """Say why one effect is right or wrong.

        Parameters
        ----------
        i, j
            The names of the intervention and the target.
        extension
            For a CPDAG: ``"best"``, ``"worst"``, or ``"overview"`` for one in which the pair is wrong.

        Returns
        -------
        Explanation
            The reason, the offending paths and a set that would be valid.

        Examples
        --------
        >>> import sidviz
        >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
        >>> c.explain("x", "y").paths
        (('x', 'z', 'y'),)
        """
        check_option("extension", extension, ("best", "worst", "overview"))
        return explain(self._result, i, j, extension)

    def repairs(self, *, extension: View = "best", progress: Progress | None = None) -> list[Repair]:
        """List every correction of a single edge, with the SID that it leaves.

        Parameters
        ----------
        extension
            For a CPDAG, the DAG to correct: ``"best"`` or ``"worst"``.
        progress
            As in :func:`sidviz.compare`.

        Returns
        -------
        list of Repair
            The lowest SID first.

        Examples
        --------
        >>> import sidviz
        >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
        >>> [(str(each), each.sid_after) for each in c.repairs()]
        [('Add z → x', 0)]
        """
        check_option("extension", extension, ("best", "worst"))
        result = self._as_assigned
        with reporting(checked_progress(progress)) as report:
            return Repairer(result, extension).ranked(result.dag(extension), progress=report)

    def explore(self) -> Any:
        """Show the board in a notebook. It needs the extra ``notebook``.

        Returns
        -------
        anywidget.AnyWidget
            Its ``comparison`` follows the edits that are made on it.

        Examples
        --------
        >>> import sidviz
        >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
        >>> c.explore().comparison.shd
        1
        """
        try:
            from sidviz.notebook import Explorer
        except ModuleNotFoundError as error:
            if error.name not in ("anywidget", "traitlets"):
                raise
            raise ImportError("explore() needs the extra “notebook”: pip install anywidget") from None
        return Explorer(self._as_assigned, self, Comparison.of)

    def save_page(self, path: str | os.PathLike[str]) -> None:
        """Write the board as one HTML file that needs no server. It can be explored, but not edited.

        Parameters
        ----------
        path
            The file to write.

        Examples
        --------
        >>> import sidviz
        >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     c.save_page(f"{folder}/board.html")
        """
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
        """Write the truth, the estimate and the heatmap side by side as SVG.

        Parameters
        ----------
        path
            The file to write.
        pair
            An intervention and a target, whose offending path is drawn. By default, the graphs as a whole.
        extension
            For a CPDAG: ``"best"``, ``"worst"`` or ``"overview"``.
        titles
            Whether the panels have headings.

        Examples
        --------
        >>> import sidviz
        >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     c.save_figure(f"{folder}/figure.svg", pair=("x", "y"))
        """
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
