"""A study as HTML without scripts: the parts that the app shows, a notebook's picture, and the report."""

import math
from collections.abc import Iterator, Sequence
from html import escape

from sidviz.figures import svg
from sidviz.figures.report import document_html, list_html, spaced, table_html
from sidviz.figures.study.chart import Chart
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted, isolated
from sidviz.studies.conclusions import grid
from sidviz.studies.conclusions.grid import Cell, SummaryGrid
from sidviz.studies.conclusions.recurring import Habit, habits
from sidviz.studies.conclusions.remarks import remarks
from sidviz.studies.conclusions.summary import run_lines
from sidviz.studies.conclusions.verdict import verdict
from sidviz.studies.results import TRUTH, ScoredRuns

_MOST_ROWS = 2000
_MOST_GROUPS = 24
_HABITS_REPORTED = 3
HABIT_COST = "“Costs” is how far the mean SID of these runs would fall if that edge alone were put right."


def grid_html(table: SummaryGrid, picks: Sequence[int] = ()) -> str:
    """A table whose numbers keep their values, to be sorted by. With ``picks``, each row gets a button."""

    def cell(each: Cell, place: int) -> str:
        number = "" if math.isnan(each.number) else f' data-number="{each.number}"'
        text = f"<b>{escape(each.text)}</b>" if each.is_best else escape(isolated(each.text))
        return f"<td{number}{align(place)}>{text}</td>"

    def align(place: int) -> str:
        return ' style="text-align: end"' * (place >= table.labels)

    head = "".join(f"<th{align(k)}>{escape(isolated(title))}</th>" for k, title in enumerate(table.header))
    rows = ["".join(cell(each, place) for place, each in enumerate(row)) for row in table.rows[:_MOST_ROWS]]
    if picks:
        head = f"<td></td>{head}"
        rows = [f'<td><button data-pick="{pick}">Open</button></td>{row}' for pick, row in zip(picks, rows)]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    words = table.caption + _only_the_first(_MOST_ROWS, len(table.rows), "rows")
    caption = f'<p class="sv-muted">{escape(words)}</p>' if words else ""
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{caption}"


def chart_html(chart: Chart, hint: str = "") -> str:
    """Each panel as a picture of its own, so that they wrap on a narrow screen."""
    keys = "".join(
        f"<span>{_inline(svg.Picture(swatch, 30, 16, []))}{escape(isolated(name))}</span>"
        for swatch, name in chart.legend
    )
    panels = "".join(map(_inline, chart.panels())) or "No run has this score."
    caption = escape(f"{chart.caption} {hint}")
    return (
        f'<div class="sv-chart-keys">{keys}</div><div class="sv-chart-panels">{panels}</div>'
        f'<p class="sv-muted">{caption}</p>'
    )


def habits_grid(found: Sequence[Habit], runs: int) -> SummaryGrid:
    def cost(habit: Habit) -> Cell:
        lower, upper = (f"{bound:.1f}" for bound in habit.cost)
        return Cell(lower if lower == upper else f"{lower} lower, {upper} upper", sum(habit.cost))

    rows = [
        [Cell(habit.edge), Cell(habit.kinds), Cell(f"{habit.runs:,} of {runs:,}", habit.runs), cost(habit)]
        for habit in found
    ]
    return SummaryGrid(["Edge", "Mistakes", "Runs", "Costs"], rows, 2)


def notebook_html(results: ScoredRuns, by: Sequence[str], title: str) -> str:
    said = list_html([remark.text for remark in remarks(results, by)])
    parts = f"<p>{escape(title)}</p>{_summary(results, by)}{said}"
    return f'<div class="tex2jax_ignore mathjax_ignore">{spaced(parts)}</div>'


def study_report(
    results: ScoredRuns, by: Sequence[str], title: str, progress: Progress = lambda _: None
) -> str:
    """The whole study as one HTML file, for somebody without sidviz."""
    said, lines = remarks(results, by), run_lines(results.part(range(min(len(results), _MOST_ROWS))))
    doubts, notes = ([each.text for each in said if each.is_doubt == is_doubt] for is_doubt in (True, False))
    cells = (["failed", error] if error else line.values() for error, line in zip(results.errors, lines))
    runs = ((isolated(results.name(row)), *own) for row, own in enumerate(cells))
    first = f" (the first {len(lines):,})" * (len(lines) < len(results))
    return document_html(
        f"<p>{escape(isolated(title))}: {counted(len(results), 'run')}. Made with sidviz.</p>"
        "<p>The Structural Intervention Distance (SID) counts the pairs of variables whose causal effect an "
        "estimated graph gets wrong. An estimate with undirected edges has a lower and an upper bound. The "
        "Structural Hamming Distance (SHD) counts wrong edges. For both, lower is better.</p>"
        + f"<h2>Doubts</h2>{list_html(doubts)}" * bool(doubts)
        + f"<h2>Result</h2>{_summary(results, by)}"
        + "".join(_habits(results, progress))
        + f"<h2>How the runs were read and scored</h2>{list_html([*notes, *_choices(results)])}"
        + f"<h2>Every run{first}</h2>{table_html(['run', *lines[0]], runs)}"
    )


def _summary(results: ScoredRuns, by: Sequence[str]) -> str:
    found = verdict(results)
    answer = f"<p><b>{escape(found.headline)}</b> {escape(' '.join(found.details))}</p>" if found else ""
    return answer + Chart(results, by).document() + grid_html(grid.usual(results, by))


def _choices(results: ScoredRuns) -> Iterator[str]:
    """A sentence for each choice on how a method's runs were read."""
    for scope, rows in results.by_method.items():
        for column, cells in results.chosen.items():
            if values := sorted(set(map(str, cells[rows].tolist())) - {"None"}):
                whose = f"For {isolated(str(scope.value))}, " if scope else ""
                yield f"{whose}{column} was {values[0] if len(values) == 1 else 'chosen run by run'}."


def _habits(results: ScoredRuns, progress: Progress) -> Iterator[str]:
    """The section on the costliest wrong edges of each method and truth, if there are any."""
    by = [*filter(None, [results.method_label]), TRUTH]
    scored = results.with_sid
    groups = [(key, rows) for key, rows in scored.groups(by).items() if len(rows) > 1]
    table: list[list[Cell]] = []
    for place, (key, rows) in enumerate(shown := groups[:_MOST_GROUPS]):
        found = habits(scored.part(rows), lambda share, done=place: progress((done + share) / len(shown)))  # type: ignore[misc]
        costliest = habits_grid(found[:_HABITS_REPORTED], len(rows)).rows
        table += ([*(Cell(str(each)) for each in key), *row] for row in costliest)
    if table:
        more = _only_the_first(_MOST_GROUPS, len(groups), "groups")
        yield "<h2>The costliest habits</h2>"
        yield grid_html(SummaryGrid([*by, *habits_grid([], 0).header], table, len(by) + 2, HABIT_COST + more))


def _only_the_first(most: int, count: int, things: str) -> str:
    return f" These are the first {most:,} of {count:,} {things}." if count > most else ""


def _inline(picture: svg.Picture) -> str:
    size = f'width="{picture.width}" viewBox="0 0 {picture.width} {picture.height}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{picture.body}</svg>'
