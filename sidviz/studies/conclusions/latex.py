"""A table as LaTeX that needs no package, and fits the page of an article.

One that would be too wide is set smaller, then its long names are wrapped, and then its columns are split
over several tables. One that would be too long is split too.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from sidviz.formats.code.latex import FALLBACK, latex
from sidviz.studies.conclusions.grid import Cell, SummaryGrid

_WIDTH = 345.0
"""The width of an article's text at 10 pt, in points."""
_MOST_LINES = 44
_WIDEST_LABEL, _NARROWEST_COLUMN = 75.0, 36.0
_LETTERS = {" ": 3.4, "±": 7.8, "†": 4.5, "–": 5.0, "M": 9.2, "W": 10.3, "m": 8.4}
_LETTERS |= dict.fromkeys(".,:;il", 2.8) | dict.fromkeys("fjrstI()-", 4.0)
_LETTERS |= dict.fromkeys("0123456789acegoz/", 5.0) | dict.fromkeys("bdhknpquvxy_S", 5.6)


class _Setting(NamedTuple):
    """One way to typeset a table."""

    size: str
    scale: float
    """How wide its letters are, against those of 10 pt."""
    gap: int
    """On each side of a cell, in points."""
    wraps: bool = False

    def fits(self, widths: Sequence[float]) -> bool:
        indent = 0 if self.size else 15
        return sum(width * self.scale + 2 * self.gap for width in widths) <= _WIDTH - indent


_SETTINGS = (
    _Setting("", 1.0, 6),
    _Setting(r"\small", 0.93, 4),
    _Setting(r"\footnotesize", 0.85, 3),
    _Setting(r"\footnotesize", 0.85, 3, wraps=True),
    _Setting(r"\scriptsize", 0.81, 2, wraps=True),
)


def table(grid: SummaryGrid) -> str:
    """A grid as LaTeX. One with a caption has the methods across, and its scores become headings."""
    headings = [row[0].text if grid.caption else "" for row in grid.rows]
    if grid.caption:
        grid = SummaryGrid(grid.header[1:], [row[1:] for row in grid.rows], grid.labels - 1, grid.caption)
    for setting in (*_SETTINGS, _SETTINGS[-2]):  # If it must be split anyway, it need not be tiny.
        rows = [[_tight(cell) if setting.size else cell for cell in row] for row in grid.rows]
        if setting.fits(widths := _widths(grid._replace(rows=rows), setting)):
            break
    height = max(math.ceil(_width(cell) / width) for row in rows for cell, width in zip(row, widths))
    step = max(1, (_MOST_LINES - len(set(headings)) - 4 * setting.wraps) // max(1, height))
    parts = [
        _tabular(grid._replace(rows=rows[at : at + step]), headings[at : at + step], columns, setting)
        for columns in _column_blocks(widths, grid.labels, setting)
        for at in range(0, len(rows), step)
    ]
    text = parts[0]
    if setting.size or len(parts) > 1 or grid.caption:
        if grid.caption:
            parts.append(rf"{{\footnotesize {' '.join(map(latex, grid.caption.split()))}\par}}")
        body = "\n\\par\\medskip\\noindent\n".join(parts)
        text = f"{{{setting.size}\\setlength{{\\tabcolsep}}{{{setting.gap}pt}}\\noindent\n{body}\\par}}"
    return f"{FALLBACK}\n{text}\n" if "\\sidviztext" in text else f"{text}\n"


def _tight(cell: Cell) -> Cell:
    return cell._replace(text=cell.text.replace(" ± ", "±"))


def _width(cell: Cell) -> float:
    """About the width of a cell at 10 pt, and never less. An unknown letter may become [U+65E5]."""
    letters = (_LETTERS.get(each, 7.9 if ord(each) < 0x400 else 48) for each in cell.text[:151])
    return sum(letters) * (1.16 if cell.is_best else 1.0)


def _widths(grid: SummaryGrid, setting: _Setting) -> list[float]:
    """The width of each column. What is wider than its column is wrapped."""
    bodies = [max(1, *map(_width, column)) for column in zip(*grid.rows)]
    widths = [max(body, _width(Cell(title))) for title, body in zip(grid.header, bodies)]
    if not setting.wraps:
        return widths
    labels = [min(width, _WIDEST_LABEL) for width in widths[: grid.labels]]
    shrink = min(1.0, (_WIDTH - 2 * setting.gap * len(labels) - 80) / max(1, sum(labels)))
    longest = (max(_width(Cell(word)) for word in f"{title} .".split()) for title in grid.header)
    rest = [max(body, min(word, max(_NARROWEST_COLUMN, 1.2 * body))) for body, word in zip(bodies, longest)]
    return [*(width * shrink for width in labels), *rest[grid.labels :]]


def _column_blocks(widths: list[float], labels: int, setting: _Setting) -> Iterator[dict[int, float]]:
    """The columns of each table, with their widths. Those of the labels are in all."""
    block = first = dict(enumerate(widths[:labels]))
    for column in range(labels, len(widths)):
        if block is not first and not setting.fits([*block.values(), widths[column]]):
            yield block
            block = first
        block = block | {column: widths[column]}
    yield block


def _tabular(grid: SummaryGrid, headings: list[str], widths: dict[int, float], setting: _Setting) -> str:
    def line(cells: Sequence[Cell]) -> str:
        text = " & ".join(_set(cells[k], width, setting, k < grid.labels) for k, width in widths.items())
        # Braces keep a [ or * from being taken for an option of the line break before.
        return rf"{'{}' * text.startswith(('[', '*'))}{text} \\"

    alignment = "".join("l" if k < grid.labels else "r" for k in widths)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", line(list(map(Cell, grid.header))), r"\hline"]
    for heading, rows in groupby(zip(headings, grid.rows), key=lambda pair: pair[0]):
        lines += [rf"\multicolumn{{{len(widths)}}}{{l}}{{\textit{{{latex(heading)}}}}} \\"] * bool(heading)
        lines += [*(line(row) for _, row in rows), r"\hline"]
    return "\n".join([*lines, r"\end{tabular}"])


def _set(cell: Cell, width: float, setting: _Setting, is_label: bool) -> str:
    """A cell as LaTeX. One that is too wide is wrapped, if need be within words."""
    if _width(cell) <= width:
        return rf"\textbf{{{latex(cell.text)}}}" if cell.is_best else latex(cell.text)
    words = (
        latex(word) if _width(Cell(word)) <= width else r"\allowbreak{}".join(map(latex, word))
        for word in cell.text[:150].split()
    )
    side = r"\raggedright" if is_label else r"\raggedleft"
    return rf"\parbox[t]{{{math.ceil(width * setting.scale * 10) / 10}pt}}{{{side} {' '.join(words)}\strut}}"
