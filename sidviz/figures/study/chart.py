"""The chart of a study, as SVG. It follows the grouping.

Each method is a line against a label that is a number, or else a box. The other labels make the panels.
A mark that stands for a run has that run's row as ``data-pick``, so that a page can open it.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.figures import svg
from sidviz.figures.layout.geometry import label
from sidviz.figures.palette import GREY
from sidviz.figures.study.styles import Points, Style
from sidviz.graph.phrases import counted, isolated
from sidviz.studies.conclusions.summary import TITLES, Mean, digits_of
from sidviz.studies.results import ScoredRuns, sort_key

_HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 262, 54, 10, 26, 44
_FLOOR = _HEIGHT - _BOTTOM
_MOST_PANELS, _MOST_SERIES, _MOST_DOTS = 24, 24, 40
_SAMPLE_SIZE = re.compile(r"n|n_?samples?|samples?(?:_?size)?|num_?samples|n_?obs", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:graph|dag|net(?:work)?|data(?:set)?|seed|run|rep)(?:_?id|\d)?", re.IGNORECASE)
_Scale = Callable[[float], float]


class _Cell(NamedTuple):
    """The runs of one method at one place in a panel."""

    rows: NDArray[np.intp]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    weights: NDArray[Any] | None

    @property
    def means(self) -> tuple[float, float]:
        return Mean.of(self.lower, self.weights).mean, Mean.of(self.upper, self.weights).mean

    @property
    def has_range(self) -> bool:
        return bool((self.lower < self.upper).any())

    @property
    def middle(self) -> int:
        """The place of a middling run among these."""
        return int(np.argsort(self.lower + self.upper, kind="stable")[len(self.rows) // 2])

    def quartiles(self, values: NDArray[np.float64]) -> list[float]:
        """The least, the three quartiles and the most of one of the two bounds."""
        weights = None if self.weights is None else self.weights / self.weights.max()
        method: Any = "linear" if weights is None else "inverted_cdf"
        return np.quantile(values, [0, 0.25, 0.5, 0.75, 1], weights=weights, method=method).tolist()


_Key = tuple[Any, ...]
_Panel = dict[_Key, dict[Any, _Cell]]
"""For each series, a cell for each value on the axis. Without an axis, that value is None."""


class Chart:
    def __init__(self, results: ScoredRuns, by: Sequence[str], score: str = "sid_lower") -> None:
        """The chart of one score for a grouping. ``sid_lower`` stands for both bounds of SID."""
        self._results, self._score = results, score
        self._title = "SID" if score == "sid_lower" else TITLES.get(score, score)
        self._lower = results.columns[score]
        self._upper = results.columns["sid_upper" if score == "sid_lower" else score]
        series = results.method_label if results.method_label in by else None
        axes = [name for name in by if name != series and _is_axis(results, name)]
        ranks = {name: (not _SAMPLE_SIZE.fullmatch(name), -len(results.rows_by(name))) for name in axes}
        self._x = min(axes, key=ranks.__getitem__, default=None)
        rest = [name for name in by if name not in (series, self._x)]
        self._series_by = [series] if series else rest[-1:] * (self._x is None)
        self._panels_by = [name for name in rest if name not in self._series_by]
        self._all_series = list(results.groups(self._series_by))
        self._styles = {key: Style.at(place) for place, key in enumerate(self._all_series[:_MOST_SERIES])}

    @cached_property
    def _panels(self) -> dict[_Key, _Panel]:
        results, found = self._results, dict[_Key, _Panel]()
        is_scored = ~np.isnan(self._lower) & (True if results.weights is None else results.weights > 0)
        depth, end = len(self._panels_by), len(self._panels_by) + len(self._series_by)
        by = [*self._panels_by, *self._series_by, *filter(None, [self._x])]
        for key, members in results.groups(by).items():
            rows = np.array(members)[is_scored[members]]
            if len(rows) and key[depth:end] in self._styles:
                weights = None if results.weights is None else results.weights[rows]
                cell = _Cell(rows, self._lower[rows], self._upper[rows], weights)
                cells = found.setdefault(key[:depth], {}).setdefault(key[depth:end], {})
                cells[key[-1] if self._x else None] = cell
        return found

    @property
    def legend(self) -> svg.Legend:
        return [(style.swatch(bool(self._x)), _name(key)) for key, style in self._styles.items() if key]

    @property
    def caption(self) -> str:
        cells = (cell for panel in self._panels.values() for each in panel.values() for cell in each.values())
        boxes = " A box spans the middle half." * any(len(cell.rows) > 1 for cell in cells)
        text = f"Mean {self._title}." if self._x else f"{self._title} of the runs.{boxes}"
        if (self._lower < self._upper).any():
            text += " A band spans the bounds: lower filled, upper hollow."
        if len(self._panels) > _MOST_PANELS:
            text += f" The first {_MOST_PANELS} of {counted(len(self._panels), 'panel')}."
        if len(self._all_series) > _MOST_SERIES:
            text += f" The first {_MOST_SERIES} of {counted(len(self._all_series), 'group')}."
        return text

    def panels(self, width: int | None = None) -> list[svg.Picture]:
        """A picture for each panel. Without a ``width``, a lone panel is wider."""
        width = width or (420 if len(self._panels) > 1 else 520)
        return [
            svg.Picture("".join(self._panel(key, series, width)), width, _HEIGHT, [])
            for key, series in list(self._panels.items())[:_MOST_PANELS]
        ]

    def document(self) -> str:
        """All panels as one SVG, three to a row."""
        across = 2 if len(self._panels) == 4 else min(3, max(1, len(self._panels)))
        panels = self.panels({1: 560, 2: 400, 3: 286}[across])
        width = panels[0].width if panels else 0
        placed = (each.at(width * (k % across), _HEIGHT * (k // across), 1) for k, each in enumerate(panels))
        height = _HEIGHT * math.ceil(len(panels) / across)
        picture = svg.Picture("".join(placed), width * across, height, self.legend)
        return svg.document(picture, captions=[self.caption if panels else "No run has this score."])

    def _panel(self, key: _Key, series: _Panel, width: int) -> Iterator[str]:
        cells = [cell for each in series.values() for cell in each.values()]
        highest = max(cell.means[1] if self._x else float(cell.upper.max()) for cell in cells)
        ticks = _ticks(highest, is_whole=digits_of(self._score) == 1)

        def y(value: float) -> float:
            return _FLOOR - 5 - (_FLOOR - 5 - _TOP - 6) * value / ticks[-1]

        labels = zip(self._panels_by, key)
        parts = (str(value) if isinstance(value, str) else f"{name} = {value}" for name, value in labels)
        title = isolated(_shortened(", ".join(parts), int(width / 8.5)))
        yield svg.text((_LEFT + width - _RIGHT) / 2, 11, title, 14, weight=600)
        for tick in ticks:
            yield f'<path d="M{_LEFT} {y(tick):.1f}H{width - _RIGHT}" stroke="{GREY}" stroke-opacity="0.3"/>'
            number = f"{tick:,g}" if tick < 1e5 else f"{tick / 1000:,g}k"
            yield svg.text(_LEFT - 6, y(tick), number, 12, "end")
        upright = f"translate(8 {(_FLOOR + _TOP) / 2}) rotate(-90)"
        yield f'<g transform="{upright}">{svg.text(0, 0, self._title, 12)}</g>'
        yield from self._lines(series, y, width) if self._x else self._boxes(series, y, width)

    def _lines(self, series: _Panel, y: _Scale, width: int) -> Iterator[str]:
        """The horizontal axis, then a line for each series, and the marks on top of all lines."""
        values = sorted({value for cells in series.values() for value in cells} - {None}, key=float)
        is_log = bool(values) and float(values[0]) > 0 and float(values[-1]) >= 10 * float(values[0])
        places = [math.log(float(value)) if is_log else float(value) for value in values]
        left, right = _LEFT + 26, width - _RIGHT - 26
        span = max(places, default=0) - min(places, default=0)
        shares = [(place - places[0]) / span if span else 0.5 for place in places]
        x = {value: left + (right - left) * share for value, share in zip(values, shares)}
        named = -math.inf
        for value in values:
            if x[value] - named > 8 * len(str(value)) + 6:
                yield svg.text(named := x[value], _FLOOR + 12, str(value), 12)
        axis = f"{label(str(self._x))}{' (log scale)' * (is_log and len(values) > 2)}"
        yield svg.text((left + right) / 2, _FLOOR + 30, isolated(axis), 12)
        marks = []
        for place, (key, cells) in enumerate(series.items()):
            style, nudge = self._styles[key], (place - (len(series) - 1) / 2) * min(5, 20 / len(series))
            at = [(x[value] + nudge, cells[value]) for value in values if value in cells]
            # A method without this label, as one that has no such setting, is level across the panel.
            at = at or [(left, cells[None]), (right, cells[None])]
            lower, upper = ([(across, y(cell.means[end])) for across, cell in at] for end in (0, 1))
            if any(cell.has_range for _, cell in at):
                yield style.band(_widened(lower), _widened(upper))
                yield style.line(upper, 1)
            yield style.line(lower)
            for (_, cell), low, high in zip(at, lower, upper):
                own = style.mark(*high, is_hollow=True) * cell.has_range + style.mark(*low)
                words = f"{_name(key)}: mean {self._span(*cell.means)} of {counted(len(cell.rows), 'run')}"
                marks.append(_pickable(own, cell.rows[cell.middle], words))
        yield from marks

    def _boxes(self, series: _Panel, y: _Scale, width: int) -> Iterator[str]:
        """A box for each series, or one for each bound with a band between their medians."""
        step, longest = (width - _LEFT - _RIGHT) / len(series), 7.2 * max(len(_name(key)) for key in series)
        half = min(17.0, step / 6)
        for place, (key, cells) in enumerate(series.items()):
            style, cell, x = self._styles[key], cells[None], _LEFT + step * (place + 0.5)
            if cell.has_range:
                low, high = (y(cell.quartiles(values)[2]) for values in (cell.lower, cell.upper))
                left, right = x - 2.6 * half, x + 2.6 * half
                yield style.band([(left, low), (right, low)], [(left, high), (right, high)])
                yield from self._box(cell, style, x - 1.25 * half, half, y)
                yield from self._box(cell, style, x + 1.25 * half, half, y, is_upper=True)
            else:
                yield from self._box(cell, style, x, half, y)
            if key and longest < 2 * step:  # Long names take turns on two lines. Longer ones need the legend.
                yield svg.text(x, _FLOOR + 13 + 16 * (longest > step and place % 2), isolated(_name(key)), 12)

    def _box(
        self, cell: _Cell, style: Style, x: float, half: float, y: _Scale, is_upper: bool = False
    ) -> Iterator[str]:
        """The box of one bound, with a dot for some of the runs. That of the upper bound is hollow."""
        values = cell.upper if is_upper else cell.lower
        least, first, median, third, most = map(y, cell.quartiles(values))
        paint = f'stroke="{style.colour}" stroke-width="1.5" {style.fill(0 if is_upper else 0.25)}'
        if len(values) > 1:
            yield f'<path d="M{x:.1f} {least:.1f}V{first:.1f}M{x:.1f} {third:.1f}V{most:.1f}" {paint}/>'
            outline = f"M{x - half:.1f} {first:.1f}h{2 * half:.1f}V{third:.1f}h{-2 * half:.1f}z"
            yield f'<path d="{outline}" {paint}/>'
        ranks = np.unique(np.linspace(0, len(values) - 1, _MOST_DOTS).astype(int))
        for turn, k in enumerate(np.argsort(values, kind="stable")[ranks].tolist()):
            across = x + half * 0.9 * math.sin(2.4 * turn + 1) * (len(values) > 1)
            dot = f'<circle cx="{across:.1f}" cy="{y(values[k]):.1f}" r="2.4" {style.fill(0.7)}/>'
            yield _pickable(dot, cell.rows[k], self._run(cell, k))
        mark = style.mark(x, median, is_hollow=is_upper)
        yield _pickable(mark, cell.rows[cell.middle], f"A middling run. {self._run(cell, cell.middle)}")

    def _run(self, cell: _Cell, k: int) -> str:
        """The name and the score of one run of a cell."""
        name = self._results.name(int(cell.rows[k]))
        return f"{isolated(name)}: {self._span(cell.lower[k], cell.upper[k])}"

    def _span(self, lower: float, upper: float) -> str:
        ends = dict.fromkeys(f"{round(end, digits_of(self._score)):.10g}" for end in (lower, upper))
        return f"{self._title} {' to '.join(ends)}"


def _is_axis(results: ScoredRuns, name: str) -> bool:
    """Whether a label measures something. The numbers of networks and seeds only name them."""
    if _NUMBERED.fullmatch(name):
        return False
    values = [value for value in results.rows_by(name) if value is not None]
    are_numbers = all(sort_key(value)[0] == 0 and not isinstance(value, bool) for value in values)
    return len(values) > 1 and are_numbers


def _widened(points: Points) -> Points:
    """The edge of a band. A lone point becomes a short level line, or the band would not be seen."""
    return points if len(points) > 1 else [(x + step, y) for x, y in points for step in (-7, 7)]


def _ticks(highest: float, is_whole: bool) -> list[float]:
    """Up to six round numbers, from 0 to at least ``highest``."""
    least = max(highest / 5, 1 if is_whole else 0.01)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= least)
    return [round(step * k, 6) for k in range(max(1, math.ceil(highest / step - 1e-9)) + 1)]


def _pickable(marks: str, row: int, words: str) -> str:
    return f'<g data-pick="{row}"><title>{svg.escaped(words)}</title>{marks}</g>'


def _name(key: _Key) -> str:
    return _shortened(", ".join(map(str, key)), 40) or "all runs"


def _shortened(text: str, most: int) -> str:
    """A name cut in the middle, since long names tend to differ at their ends."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[len(text) - (most - 1) // 2 :]}"
