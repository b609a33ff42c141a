"""HTML that needs no script and no network: the report, and what a notebook shows."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from itertools import islice
from typing import NamedTuple

import numpy as np

from sidviz.diagnosis.blame import telling_pair
from sidviz.diagnosis.choices import choices, has_extensions
from sidviz.diagnosis.explain import explain
from sidviz.figures.cutouts import around_choices, around_subject
from sidviz.figures.grid import Order, reason_cells, verdict_grid
from sidviz.figures.layout import MAX_DRAWN_EDGES, MAX_DRAWN_NODES, drawable
from sidviz.figures.layout.geometry import Point
from sidviz.figures.marks import on_pair
from sidviz.figures.scene import Stage
from sidviz.figures.scores import BOUNDS, allows_hidden_causes, scores
from sidviz.figures.svg import SMALL_UP_TO
from sidviz.figures.svg_grid import grid_svg
from sidviz.figures.svg_scene import scene_svg
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import isolated
from sidviz.metrics.claims.base import View
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.judging.truth import Reason
from sidviz.metrics.result import Result

_LISTED_PAIRS = 500
_LISTED_OPEN_PAIRS = 50
_REASONS = {
    "reversed": "the estimate makes the target a parent of the intervention, yet it may be affected by it.",
    "effect missed": "the estimate predicts no effect, yet the target may be affected.",
    "forbidden": "the estimate adjusts for a node on or below a causal path.",
    "open path": "the estimate's adjustment leaves a non-causal path open.",
    "could have told": "the estimate cannot tell, yet in the truth adjustment identifies the effect.",
    "cannot be told": "the estimate adjusts, yet the truth does not settle the effect.",
}


class Excerpt(NamedTuple):
    """A closer look, with which an estimate's part of the report opens. Without a heading there is none."""

    heading: str = ""
    paragraphs: Sequence[str] = ()
    drawings: Sequence[str] = ()
    """The drawings, as SVG."""
    heatmap: str = ""
    is_everything: bool = False
    """Whether the drawings show all that the whole graphs would."""
    view: View = "best"
    """The view of the heatmap, and of the list of wrong pairs."""


def summary_html(result: Result) -> str:
    return f"<div>{spaced(_scores(result))}{''.join(_heatmaps(result))}</div>"


def spaced(html: str) -> str:
    """HTML with spacing of its own, for notebooks that give a table's cells none, such as marimo."""
    return re.sub("<(t[dh])(?: [^>]*)?>", r' <\1 style="padding: 0.2em 0.7em; text-align: start">', html)


def report_html(
    truth: str,
    named: Sequence[tuple[str, Result]],
    positions: Sequence[Point] | None = None,
    notes: Sequence[str] = (),
    progress: Progress = lambda _: None,
    excerpt: Excerpt | None = None,
) -> str:
    """The report on one or more estimates.

    ``excerpt`` is for a single estimate. Without it, large graphs open on a telling wrong pair.
    """
    parts = [f"<p>Truth: {escape(isolated(truth))}. Made with sidviz.</p>", list_html(notes)]
    if len(named) > 1:
        header = "Estimate", "Kind", "SID", "Exact", "SHD", "DNE"
        parts.append(table_html(header, (_overview_row(name, result) for name, result in named)))
    for name, result in named:
        opening = excerpt or _example(result)
        parts += [f"<section><h2>{escape(isolated(name))}</h2>", _scores(result), _closer_look(opening)]
        if not opening.is_everything:
            parts += ["<h3>The whole graphs</h3>", _whole_graphs(truth, name, result, positions)]
        parts += [
            _extensions(result),
            _every_pair(result, opening),
            _wrong_pairs(result, "worst" if opening.view == "worst" else "best", progress),
            _open_pairs(result, Reason.UNDETERMINED, "Undetermined pairs", progress),
            _open_pairs(result, Reason.NOT_IDENTIFIABLE, "Pairs left out", progress),
            "</section>",
        ]
    return document_html("".join(parts))


def document_html(body: str) -> str:
    """A report around this body. It may load nothing from elsewhere."""
    style = files("sidviz.figures").joinpath("report.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" '
        'content="width=device-width">'
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; '
        f"style-src 'unsafe-inline'\"><title>SID report</title><style>{style}</style>"
        f"<h1>SID report</h1>{body}</html>\n"
    )


def _overview_row(name: str, result: Result) -> tuple[object, ...]:
    exact = "yes" if result.exact else "no"
    return isolated(name), result.estimate_structure.kind, result.sid_text, exact, result.shd, result.dne


def _closer_look(excerpt: Excerpt) -> str:
    text = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in excerpt.paragraphs)
    return f"<h3>{escape(excerpt.heading)}</h3>{text}{_figures(excerpt.drawings)}" if excerpt.heading else ""


def _every_pair(result: Result, excerpt: Excerpt) -> str:
    """The heatmaps. That of the excerpt comes first, and takes the place of the plain one of its view."""
    if excerpt.heatmap:
        heatmaps = [excerpt.heatmap, *_heatmaps(result, but=excerpt.view)]
    else:
        heatmaps = _heatmaps(result)
    return f"<h3>Every pair</h3>{_figures(heatmaps)}" if heatmaps else ""


def _whole_graphs(truth: str, name: str, result: Result, positions: Sequence[Point] | None) -> str:
    if not drawable(result.true, result.estimate):
        return f"<p>Graphs of over {MAX_DRAWN_NODES} nodes or {MAX_DRAWN_EDGES:,} edges are not drawn.</p>"
    titles = drawing_titles(result)
    drawings = [
        scene_svg(scene, titles[key], [isolated(truth if key == "truth" else name)])
        for key, scene in Stage(result, positions).scenes.items()
    ]
    return _figures(drawings)


def _extensions(result: Result) -> str:
    """The part on where the best and the worst DAG differ. Small ones are not drawn again."""
    found = choices(result) if has_extensions(result) else []
    if not found:
        return ""
    drawings = []
    if len(result.nodes) > SMALL_UP_TO:
        part, titles = around_choices(result, found), drawing_titles(result)
        scenes, captions = Stage(result, part.positions, part.names).scenes, [part.caption(result)]
        drawings = [scene_svg(scenes[name], titles[name], captions) for name in ("best", "worst")]
    sentences = [f"{choice}." for choice in found[:_LISTED_OPEN_PAIRS]]
    if len(found) > len(sentences):
        sentences.append(f"{len(found) - len(sentences):,} cheaper choices are not listed.")
    return f"<h3>Where the best and the worst DAG differ</h3>{list_html(sentences)}{_figures(drawings)}"


def drawing_titles(result: Result) -> dict[str, str]:
    return {
        "truth": "Truth",
        "estimate": "Estimate",
        "overlay": "Estimate over truth",
        "best": f"Best extension: SID {result.sid_lower}",
        "worst": f"Worst extension: SID {result.sid_upper}",
    }


def _example(result: Result) -> Excerpt:
    """One wrong pair with its path.

    No path can be followed in a large graph that is fitted to a page, so one is drawn by itself.
    """
    if len(result.nodes) <= SMALL_UP_TO or not result.sid_lower or not (pair := telling_pair(result, "best")):
        return Excerpt()
    explanation = explain(result, *pair)
    spotlight = on_pair(result, explanation)
    part = around_subject(result, spotlight)
    stage, captions = Stage(result, part.positions, part.names), [part.caption(result)]
    drawings = [
        scene_svg(stage.scenes[side].marked(spotlight.marks[side]), side.capitalize(), captions)
        for side in ("truth", "estimate")
    ]
    heading = f"One wrong pair: the effect of {isolated(pair[0])} on {isolated(pair[1])}"
    return Excerpt(heading, [explanation.text], drawings)


def _figures(pictures: Sequence[str]) -> str:
    return f'<div class="figures">{"".join(pictures)}</div>'


def _scores(result: Result) -> str:
    rows = [(score.title, score.value, score.meaning, score.detail, score.more) for score in scores(result)]
    minimal = "SID uses a smallest adjustment set in place of the parents."
    notes = list_html([*result.notes, minimal] if result.adjustment == "minimal" else result.notes)
    # Notebooks typeset $...$ in HTML output unless told not to.
    return f'<div class="tex2jax_ignore mathjax_ignore">{table_html((), rows)}{notes}</div>'


def list_html(items: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>" if items else ""


def _heatmaps(result: Result, but: View | None = None) -> list[str]:
    if result.sid_lower is None:
        return []
    titles: dict[View, str] = {"best": "Wrong pairs"}
    if result.is_range:
        titles = {"best": "At the lower bound", "worst": "At the upper bound"}
    order: Order = "listed" if len(result.nodes) <= SMALL_UP_TO else "causal"
    captions = ["In causal order"] if order == "causal" else []
    views = (view for view in titles if view != but)
    return [grid_svg(verdict_grid(result, view, order), titles[view], captions) for view in views]


def _wrong_pairs(result: Result, view: View, progress: Progress) -> str:
    total = result.sid_upper if view == "worst" else result.sid_lower
    if not total:
        return ""
    styles = reason_cells(result)
    rows, count = [], min(total, _LISTED_PAIRS)
    for i, j, reason, adjusted, path in islice(result.wrong_pairs(view), count):
        names = "; ".join(map(isolated, adjusted.split("; ")))
        rows.append((isolated(i), isolated(j), styles[Reason[reason.upper()]].label, names, path))
        progress(len(rows) / count)
    title = f"Wrong pairs {BOUNDS[view]}" if result.is_range else "Wrong pairs"
    title += f" (the first {_LISTED_PAIRS} of {total:,})" if total > _LISTED_PAIRS else ""
    header = ("Intervention", "Target", "Reason", "Adjusts for", "A shortest offending path")
    used = {row[2] for row in rows}
    key = " ".join(f"<b>{label}</b>: {meaning}" for label, meaning in _REASONS.items() if label in used)
    return f"<h3>{title}</h3><p>{key}</p>{table_html(header, rows)}"


def _open_pairs(result: Result, reason: Reason, title: str, progress: Progress) -> str:
    """The pairs that got no verdict.

    Without them, a low SID could hide that the effects that matter were never judged.
    """
    if result.sid_lower is None or not (has_hidden_causes(result.true) or allows_hidden_causes(result)):
        return ""
    cells = np.argwhere(result.reasons() == int(reason))
    if not len(cells):
        return ""
    rows = []
    for a, b in map(result.estimate.names, cells[:_LISTED_OPEN_PAIRS].tolist()):
        progress(1)
        rows.append((isolated(a), isolated(b), explain(result, a, b).text))
    if len(cells) > len(rows):
        title += f" (the first {len(rows)} of {len(cells):,})"
    return f"<h3>{title}</h3>{table_html(('Intervention', 'Target', 'Why'), rows)}"


def table_html(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)] if header else []
    lines += ["".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows]
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
