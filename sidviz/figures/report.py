"""HTML that needs no script and no network: the report, and what a notebook shows."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from itertools import islice

from sidviz.figures.grid import verdict_grid
from sidviz.figures.layout import MAX_DRAWN_EDGES, MAX_DRAWN_NODES, Point, drawable
from sidviz.figures.scene import Stage
from sidviz.figures.scores import scores
from sidviz.figures.svg import grid_svg, scene_svg
from sidviz.graph.phrases import isolated
from sidviz.metrics.comparison import Comparison
from sidviz.metrics.truth import Progress

_LISTED_PAIRS = 500
_REASONS = (
    "<p><b>reversed</b>: the estimate makes the target a parent of the intervention, yet it is a descendant. "
    "<b>forbidden</b>: it adjusts for a node on or below a causal path. "
    "<b>open path</b>: its adjustment leaves a non-causal path open.</p>"
)


def summary_html(c: Comparison) -> str:
    return f"<div>{_scores(c)}{''.join(_heatmaps(c))}</div>"


def report_html(
    truth: str,
    named: Sequence[tuple[str, Comparison]],
    positions: Sequence[Point] | None = None,
    notes: Sequence[str] = (),
    progress: Progress = lambda _: None,
) -> str:
    ranking = [
        (isolated(name), c.estimate_structure.kind, c.sid_text, "yes" if c.exact else "no", c.shd, c.dne)
        for name, c in named
    ]
    overview = _table(("Estimate", "Kind", "SID", "Exact", "SHD", "DNE"), ranking) if len(named) > 1 else ""
    style = files("sidviz.figures").joinpath("report.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" '
        'content="width=device-width">'
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; '
        f"style-src 'unsafe-inline'\"><title>SID report</title><style>{style}</style>"
        f"<h1>SID report</h1><p>Truth: {escape(isolated(truth))}. Made with sidviz.</p>"
        f"{_list(notes)}{overview}"
        f"{''.join(_section(name, c, positions, progress) for name, c in named)}</html>\n"
    )


def _section(name: str, c: Comparison, positions: Sequence[Point] | None, progress: Progress) -> str:
    figures, remark = [], ""
    if drawable(c.true, c.estimate):
        stage = Stage(c, positions)
        figures = [scene_svg(stage.truth(), "Truth"), scene_svg(stage.estimate(), "Estimate")]
        if c.is_range and c.best and c.worst:
            figures.append(scene_svg(stage.extension(c.best), f"Best extension: SID {c.sid_lower}"))
            figures.append(scene_svg(stage.extension(c.worst), f"Worst extension: SID {c.sid_upper}"))
    else:
        remark = f"<p>Graphs of over {MAX_DRAWN_NODES} nodes or {MAX_DRAWN_EDGES:,} edges are not drawn.</p>"
    pictures = f'<div class="figures">{"".join(figures + _heatmaps(c))}</div>'
    heading = f"<h2>{escape(isolated(name))}</h2>"
    return f"<section>{heading}{_scores(c)}{remark}{pictures}{_pairs(c, progress)}</section>"


def _scores(c: Comparison) -> str:
    minimal = ["SID uses a smallest adjustment set in place of the parents."] * (c.adjustment == "minimal")
    # Notebooks typeset $...$ in HTML output unless told not to.
    return (
        '<div class="tex2jax_ignore '
        f'mathjax_ignore">{_table((), scores(c))}{_list([*c.notes, *minimal])}</div>'
    )


def _list(items: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>" if items else ""


def _heatmaps(c: Comparison) -> list[str]:
    if c.sid_lower is None:
        return []
    if not c.is_range:
        return [grid_svg(verdict_grid(c), "Wrong pairs")]
    return [
        grid_svg(verdict_grid(c, "best"), "At the lower bound"),
        grid_svg(verdict_grid(c, "worst"), "At the upper bound"),
    ]


def _pairs(c: Comparison, progress: Progress) -> str:
    if not c.sid_lower:
        return ""
    rows, count = [], min(c.sid_lower, _LISTED_PAIRS)
    for i, j, reason, adjusted, path in islice(c.wrong_pairs(), count):
        names = "; ".join(map(isolated, adjusted.split("; ")))
        rows.append((isolated(i), isolated(j), reason.replace("_", " "), names, path))
        progress(len(rows) / count)
    title = "Wrong pairs" + (" at the lower bound" if c.is_range else "")
    title += f" (the first {_LISTED_PAIRS} of {c.sid_lower:,})" if c.sid_lower > _LISTED_PAIRS else ""
    header = ("Intervention", "Target", "Reason", "Adjusts for", "A shortest offending path")
    return f"<h3>{title}</h3>{_REASONS}{_table(header, rows)}"


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["".join(f"<th>{cell}</th>" for cell in header)] if header else []
    lines += ["".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows]
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
