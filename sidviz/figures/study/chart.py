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
from sidviz.figures.study.styles import Style
from sidviz.graph.phrases import counted, isolated
from sidviz.studies.conclusions.summary import TITLES, Mean, digits_of
from sidviz.studies.results import ScoredRuns, sort_key

_HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 262, 54, 10, 26, 44
_MOST_PANELS, _MOST_SERIES, _MOST_DOTS = 24, 24, 40
_SAMPLE_SIZE = re.compile(r"n|n_?samples?|samples?(?:_?size)?|num_?samples|n_?obs", re.IGNORECASE)
_NUMBERED_THINGS = re.compile(
    r"(?:graph|dag|net(?:work)?|data(?:set)?|seed|run|rep)(?:_?id|\d)?", re.IGNORECASE
)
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
    def middle_row(self) -> int:
        return int(self.rows[np.argsort(self.lower + self.upper, kind="stable")[len(self.rows) // 2]])


class Chart:
    def __init__(self, results: ScoredRuns, by: Sequence[str], score: str = "sid_lower") -> None:
        """``sid_lower`` stands for both bounds of SID."""
        self._results, self._score = results, score
        self._title = "SID" if score == "sid_lower" else TITLES.get(score, score)
        self._lower = results.columns[score]
        self._upper = results.columns["sid_upper" if score == "sid_lower" else score]
        series = results.method_label if results.method_label in by else None
        numbers = [name for name in by if name != series and _is_axis(results, name)]
        self._x = min(
            numbers,
            key=lambda name: (not _SAMPLE_SIZE.fullmatch(name), -len(results.groups([name]))),
            default=None,
        )
        rest = [name for name in by if name not in (series, self._x)]
        self._series_by = [series] if series else rest[-1:] * (self._x is None)
        self._panels_by = [name for name in rest if name not in self._series_by]
        self._all_series = list(results.groups(self._series_by))
        self._styles = {key: Style.at(place) for place, key in enumerate(self._all_series[:_MOST_SERIES])}

    @cached_property
    def _panels(self) -> dict[tuple[Any, ...], dict[tuple[Any, ...], dict[Any, _Cell]]]:
        """For each panel and each series, a cell for each value on the axis."""
        results, found = self._results, dict[Any, Any]()
        is_scored = ~np.isnan(self._lower) & (True if results.weights is None else results.weights > 0)
        depth, end = len(self._panels_by), len(self._panels_by) + len(self._series_by)
        for key, members in results.groups(
            [*self._panels_by, *self._series_by, *filter(None, [self._x])]
        ).items():
            rows = np.array(members)[is_scored[members]]
            if len(rows) and key[depth:end] in self._styles:
                weights = None if results.weights is None else results.weights[rows]
                cell = _Cell(rows, self._lower[rows], self._upper[rows], weights)
                found.setdefault(key[:depth], {}).setdefault(key[depth:end], {})[
                    key[-1] if self._x else None
                ] = cell
        return found

    @property
    def legend(self) -> svg.Legend:
        return [(style.swatch(bool(self._x)), _name(key)) for key, style in self._styles.items() if key]

    @property
    def caption(self) -> str:
        cells = (cell for panel in self._panels.values() for each in panel.values() for cell in each.values())
        boxes = " A box spans the middle half." * any(len(cell.rows) > 1 for cell in cells)
        what = f"Mean {self._title}." if self._x else f"{self._title} of the runs.{boxes}"
        bounds = " A band spans the bounds: lower filled, upper hollow." * bool(
            (self._lower < self._upper).any()
        )
        for count, most, noun in (
            (len(self._panels), _MOST_PANELS, "panel"),
            (len(self._all_series), _MOST_SERIES, "group"),
        ):
            bounds += f" The first {most} of {counted(count, noun)}." * (count > most)
        return what + bounds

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
        body = "".join(
            each.at(width * (k % across), _HEIGHT * (k // across), 1) for k, each in enumerate(panels)
        )
        picture = svg.Picture(body, width * across, _HEIGHT * math.ceil(len(panels) / across), self.legend)
        return svg.document(picture, captions=[self.caption if panels else "No run has this score."])

    def _panel(self, key: tuple[Any, ...], series: dict[Any, dict[Any, _Cell]], width: int) -> Iterator[str]:
        cells = [cell for each in series.values() for cell in each.values()]
        highest = max(cell.means[1] if self._x else float(cell.upper.max()) for cell in cells)
        ticks, floor = _ticks(highest, is_whole=digits_of(self._score) == 1), _HEIGHT - _BOTTOM

        def y(value: float) -> float:
            return floor - 5 - (floor - 5 - _TOP - 6) * value / ticks[-1]

        title = ", ".join(
            str(value) if isinstance(value, str) else f"{name} = {value}"
            for name, value in zip(self._panels_by, key)
        )
        yield svg.text(
            (_LEFT + width - _RIGHT) / 2, 11, isolated(_shortened(title, int(width / 8.5))), 14, weight=600
        )
        for tick in ticks:
            yield f'<path d="M{_LEFT} {y(tick):.1f}H{width - _RIGHT}" stroke="{GREY}" stroke-opacity="0.3"/>'
            yield svg.text(
                _LEFT - 6, y(tick), f"{tick:,g}" if tick < 1e5 else f"{tick / 1000:,g}k", 12, "end"
            )
        upright = f"translate(8 {(floor + _TOP) / 2}) rotate(-90)"
        yield f'<g transform="{upright}">{svg.text(0, 0, self._title, 12)}</g>'
        yield from self._lines(series, y, width) if self._x else self._boxes(series, y, width)

    def _lines(self, series: dict[Any, dict[Any, _Cell]], y: _Scale, width: int) -> Iterator[str]:
        values = sorted(
            {value for cells in series.values() for value in cells if value is not None}, key=float
        )
        is_log = bool(values) and float(values[0]) > 0 and float(values[-1]) >= 10 * float(values[0])
        places = [math.log(float(value)) if is_log else float(value) for value in values]
        left, right, floor = _LEFT + 26, width - _RIGHT - 26, _HEIGHT - _BOTTOM
        span = max(places, default=0) - min(places, default=0)
        x = {
            v: left + (right - left) * ((p - places[0]) / span if span else 0.5)
            for v, p in zip(values, places)
        }
        named = -math.inf
        for value in values:
            if x[value] - named > 8 * len(str(value)) + 6:
                yield svg.text(named := x[value], floor + 12, str(value), 12)
        axis = f"{label(str(self._x))}{' (log scale)' * (is_log and len(values) > 2)}"
        yield svg.text((left + right) / 2, floor + 30, isolated(axis), 12)
        marks = []
        for place, (key, cells) in enumerate(series.items()):
            style, nudge = self._styles[key], (place - (len(series) - 1) / 2) * min(5, 20 / len(series))
            # A method without this label, as one that has no such setting, is level across the panel.
            at = [(x[v] + nudge, cells[v]) for v in values if v in cells] or [
                (left, cells[None]),
                (right, cells[None]),
            ]
            lower, upper = ([(across, y(cell.means[end])) for across, cell in at] for end in (0, 1))
            if any(cell.has_range for _, cell in at):
                wide = [
                    (across + step, cell)
                    for across, cell in at
                    for step in ((-7, 7) if len(at) == 1 else (0,))
                ]
                yield style.band(
                    [(a, y(c.means[0])) for a, c in wide] + [(a, y(c.means[1])) for a, c in wide[::-1]]
                )
                yield style.line(upper, 1)
            yield style.line(lower)
            for across, cell in at:
                ends = cell.means
                own = style.mark(across, y(ends[1]), is_hollow=True) * cell.has_range + style.mark(
                    across, y(ends[0])
                )
                marks.append(
                    _pickable(
                        own,
                        cell.middle_row,
                        f"{_name(key)}: mean {self._span(*ends)} of {counted(len(cell.rows), 'run')}",
                    )
                )
        yield from marks

    def _boxes(self, series: dict[Any, dict[Any, _Cell]], y: _Scale, width: int) -> Iterator[str]:
        step, floor = (width - _LEFT - _RIGHT) / len(series), _HEIGHT - _BOTTOM
        longest = 7.2 * max(len(_name(key)) for key in series)
        for place, (key, cells) in enumerate(series.items()):
            style, cell, middle = self._styles[key], cells[None], _LEFT + step * (place + 0.5)
            half = min(17.0, step / 6)
            sides = [(cell.lower, middle - 1.25 * half, False), (cell.upper, middle + 1.25 * half, True)]
            if cell.has_range:
                low, high = (y(_quartiles(values, cell.weights)[2]) for values, _, _ in sides)
                a, b = middle - 2.6 * half, middle + 2.6 * half
                yield style.band([(a, low), (b, low), (b, high), (a, high)])
            for values, across, is_hollow in sides if cell.has_range else [(cell.lower, middle, False)]:
                yield from self._box(cell, values, style, across, half, y, is_hollow)
            if key and longest < 2 * step:  # Long names take turns on two lines. Longer ones need the legend.
                yield svg.text(
                    middle, floor + 13 + 16 * (longest > step and place % 2), isolated(_name(key)), 12
                )

    def _box(
        self,
        cell: _Cell,
        values: NDArray[np.float64],
        style: Style,
        x: float,
        half: float,
        y: _Scale,
        is_hollow: bool,
    ) -> Iterator[str]:
        least, first, median, third, most = map(y, _quartiles(values, cell.weights))
        paint = f'stroke="{style.colour}" stroke-width="1.5" {style.fill(0 if is_hollow else 0.25)}'
        if len(values) > 1:
            yield f'<path d="M{x:.1f} {least:.1f}V{first:.1f}M{x:.1f} {third:.1f}V{most:.1f}" {paint}/>'
            outline = f"M{x - half:.1f} {first:.1f}h{2 * half:.1f}V{third:.1f}h{-2 * half:.1f}z"
            yield f'<path d="{outline}" {paint}/>'
        order = np.argsort(values, kind="stable")
        for turn, k in enumerate(
            order[np.unique(np.linspace(0, len(order) - 1, _MOST_DOTS).astype(int))].tolist()
        ):
            across = x + half * 0.9 * math.sin(2.4 * turn + 1) * (len(values) > 1)
            dot = f'<circle cx="{across:.1f}" cy="{y(values[k]):.1f}" r="2.4" {style.fill(0.7)}/>'
            yield _pickable(dot, int(cell.rows[k]), self._run(cell, k))
        k = int(np.flatnonzero(cell.rows == cell.middle_row)[0])
        yield _pickable(
            style.mark(x, median, is_hollow=is_hollow),
            cell.middle_row,
            f"A middling run. {self._run(cell, k)}",
        )

    def _run(self, cell: _Cell, k: int) -> str:
        return (
            f"{isolated(self._results.name(int(cell.rows[k])))}: {self._span(cell.lower[k], cell.upper[k])}"
        )

    def _span(self, lower: float, upper: float) -> str:
        ends = dict.fromkeys(f"{round(end, digits_of(self._score)):.10g}" for end in (lower, upper))
        return f"{self._title} {' to '.join(ends)}"


def _is_axis(results: ScoredRuns, name: str) -> bool:
    """Whether a label measures something. The numbers of networks and seeds only name them."""
    if _NUMBERED_THINGS.fullmatch(name):
        return False
    values = [value for (value,) in results.groups([name]) if value is not None]
    return len(values) > 1 and all(
        sort_key(value)[0] == 0 and not isinstance(value, bool) for value in values
    )


def _quartiles(values: NDArray[np.float64], weights: NDArray[Any] | None) -> list[float]:
    weighted: dict[str, Any] = (
        {} if weights is None else {"weights": weights / weights.max(), "method": "inverted_cdf"}
    )
    return np.quantile(values, [0, 0.25, 0.5, 0.75, 1], **weighted).tolist()


def _ticks(highest: float, is_whole: bool) -> list[float]:
    """Up to six round numbers, from 0 to at least ``highest``."""
    least = max(highest / 5, 1 if is_whole else 0.01)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= least)
    return [round(step * k, 6) for k in range(max(1, math.ceil(highest / step - 1e-9)) + 1)]


def _pickable(marks: str, row: int, words: str) -> str:
    return f'<g data-pick="{row}"><title>{svg.escaped(words)}</title>{marks}</g>'


def _name(key: tuple[Any, ...]) -> str:
    return _shortened(", ".join(map(str, key)), 40) or "all runs"


def _shortened(text: str, most: int) -> str:
    """A name cut in the middle, since long names tend to differ at their ends."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[len(text) - (most - 1) // 2 :]}"
