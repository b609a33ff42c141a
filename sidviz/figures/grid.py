"""A heatmap's content, apart from how it is drawn (Plotly in the app, SVG elsewhere)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sidviz.figures import palette
from sidviz.figures.palette import CellStyle
from sidviz.metrics.comparison import Comparison, View

LETTERED_UP_TO = 30
"""Nodes. Beyond, a cell is too small for a letter."""


@dataclass(frozen=True)
class Grid:
    """Row = intervention, column = target."""

    names: tuple[str, ...]
    codes: NDArray[np.uint8]
    styles: Mapping[int, CellStyle]

    @classmethod
    def of(cls, names: tuple[str, ...], codes: NDArray[np.uint8], styles: Mapping[int, CellStyle]) -> "Grid":
        codes = codes.astype(np.uint8)
        np.fill_diagonal(codes, palette.DIAGONAL)
        return cls(names, codes, styles)

    def styles_by_code(self) -> list[CellStyle]:
        """For every code in turn. Those without a style, like the diagonal, are transparent."""
        clear = CellStyle("", palette.PAPER, opacity=0)
        return [self.styles.get(code, clear) for code in range(palette.DIAGONAL + 1)]

    def legend(self) -> list[tuple[CellStyle, int]]:
        """The styles in use, with their numbers of cells."""
        counts = [(style, int(np.count_nonzero(self.codes == code))) for code, style in self.styles.items()]
        return [(style, count) for style, count in counts if count]


def verdict_grid(c: Comparison, view: View = "best") -> Grid:
    if view != "overview":
        return Grid.of(c.nodes, c.reasons(view), palette.REASON_CELLS)
    styles = dict(palette.SPREAD_CELLS)
    if not c.exact:
        styles[2] = styles[2]._replace(label="in every choice of parents")
    return Grid.of(c.nodes, c.overview, styles)


def change_grid(names: tuple[str, ...], before: NDArray[np.bool_], after: NDArray[np.bool_]) -> Grid:
    return Grid.of(names, before.astype(np.uint8) + 2 * after.astype(np.uint8), palette.CHANGE_CELLS)
