"""A heatmap's content, apart from how it is drawn (Plotly in the app, SVG elsewhere)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from sidviz.figures import palette
from sidviz.figures.palette import CellStyle
from sidviz.graph.phrases import natural
from sidviz.metrics.claims.base import Spread, View
from sidviz.metrics.judging.truth import Reason, is_wrong
from sidviz.metrics.result import Result

Order = Literal["listed", "causal", "wrong", "name"]
ORDERS: tuple[Order, ...] = get_args(Order)

LETTERED_UP_TO = 30
"""Nodes. Beyond, a cell is too small for a letter."""


@dataclass(frozen=True)
class Grid:
    """The cells of a heatmap. The row is the intervention, and the column the target."""

    names: tuple[str, ...]
    codes: NDArray[np.uint8]
    """The code of each cell, by node number."""
    styles: Mapping[int, CellStyle]
    rows: Sequence[int]
    """The nodes to show, in order."""
    columns: Sequence[int]
    totals: Sequence[int]
    """The wrong pairs in each node's row."""

    def styles_by_code(self) -> list[CellStyle]:
        """A style for every code in turn. Codes without one, like the diagonal, are transparent."""
        clear = CellStyle("", palette.PAPER, opacity=0)
        return [self.styles.get(code, clear) for code in range(palette.DIAGONAL + 1)]

    def legend(self) -> list[tuple[CellStyle, int]]:
        """The styles in use, with their numbers of cells."""
        counts = [(style, int(np.count_nonzero(self.codes == code))) for code, style in self.styles.items()]
        return [(style, count) for style, count in counts if count]


def reason_cells(result: Result) -> dict[int, CellStyle]:
    missed = {int(Reason.REVERSED): palette.MISSED_CELL} if result.denies_by_descent else {}
    return palette.REASON_CELLS | missed


def verdict_grid(
    result: Result, view: View = "best", order: Order = "listed", only_wrong: bool = False
) -> Grid:
    """The verdict on every pair. ``only_wrong`` leaves out the rows and columns without a wrong one."""
    codes, styles = result.reasons(view).copy(), reason_cells(result)
    if view == "overview":
        codes, styles = result.overview.copy(), dict(palette.SPREAD_CELLS)
        if not result.exact:
            styles[Spread.EVERY] = styles[Spread.EVERY]._replace(label="in every choice of parents")
    wrong = is_wrong(codes)
    np.fill_diagonal(codes, palette.DIAGONAL)
    rows, columns = arrangement(result, wrong, order)
    if only_wrong:
        in_row, in_column = wrong.sum(axis=1), wrong.sum(axis=0)
        rows, columns = [i for i in rows if in_row[i]], [j for j in columns if in_column[j]]
    return Grid(result.nodes, codes, styles, rows, columns, wrong.sum(axis=1).tolist())


def arrangement(result: Result, wrong: NDArray[np.bool_], order: Order) -> tuple[list[int], list[int]]:
    """The nodes of the rows, and those of the columns, in this order."""
    if order == "wrong":
        rows, columns = (np.argsort(-wrong.sum(axis=axis), kind="stable").tolist() for axis in (1, 0))
        return rows, columns
    nodes = list(range(len(result.nodes)))
    if order == "causal":
        nodes = result.truth.observed_dag.order
    elif order == "name":
        nodes.sort(key=lambda node: natural(result.nodes[node]))
    return nodes, nodes
