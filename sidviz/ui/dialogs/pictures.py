"""The view on the board as pictures and as a report, named after the files that the graphs came from."""

import re
from dataclasses import replace

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import Workspace
from sidviz.board.view.staging import grid_of, scenes_of, staged
from sidviz.board.view.subject import subject_of
from sidviz.figures.layout.geometry import labels
from sidviz.figures.paper import figure_svg
from sidviz.figures.report import Excerpt, drawing_titles, report_html
from sidviz.figures.scores import BOUNDS, distance_title
from sidviz.figures.svg import SMALL_UP_TO
from sidviz.figures.svg_grid import grid_svg
from sidviz.figures.svg_scene import scene_svg
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import isolated

_LONGEST_TITLE = 60
_ORDERS = {"listed": "", "causal": "In causal order", "wrong": "Most wrong first", "name": "By name"}


def file_name(workspace: Workspace, ending: str, *, of_truth: bool = False) -> str:
    """A name for a download, such as ``alarm_pc-heatmap`` for the ending ``heatmap``."""
    title = workspace.titles[0 if of_truth else 1]
    stem = re.sub(r"\.[A-Za-z]\w{0,7}(?=( \(\w+\))*$)", "", title)
    stem = re.sub(r"[^\w.]+", "-", stem)[:_LONGEST_TITLE].strip("-.")
    return f"{stem}-{ending}" if stem else ending


def drawing(snapshot: Snapshot, name: str) -> str:
    """One scene of :func:`scenes_of` as SVG. The extensions are drawn as the board would show them."""
    if name in ("best", "worst"):
        snapshot = replace(snapshot, focus=replace(snapshot.focus, subject="extensions"))
    truth, estimate = map(_short, snapshot.workspace.titles)
    source = {"truth": truth, "overlay": _both(snapshot)}.get(name, estimate)
    captions = [source, _selection(snapshot), staged(snapshot).caption]
    return scene_svg(scenes_of(snapshot)[name], drawing_titles(snapshot.result)[name], captions)


def figure(snapshot: Snapshot, titles: bool) -> str:
    """The figure for a paper, of the selected pair if there is one."""
    pair, view, positions = _pair(snapshot), snapshot.view, snapshot.workspace.positions
    return figure_svg(snapshot.result, pair, view, titles=titles, positions=positions, path=snapshot.path)


def heatmap(snapshot: Snapshot) -> str:
    result = snapshot.result
    bound = f", {BOUNDS[snapshot.view]}" if result.is_range else ""
    title = f"{distance_title(result)} {result.sid_text}{bound}"
    captions = [_both(snapshot), _ORDERS[snapshot.order]]
    if snapshot.focus.only_wrong:
        captions.append("Only rows and columns with a wrong pair")
    return grid_svg(grid_of(snapshot), title, captions, _pair(snapshot))


def report(snapshot: Snapshot, progress: Progress) -> str:
    result, workspace, shown = snapshot.result, snapshot.workspace, staged(snapshot)
    is_everything = shown.is_whole and len(result.nodes) <= SMALL_UP_TO and not snapshot.focus.overlay
    names = ["overlay"] if snapshot.focus.overlay else ["truth", "estimate"]
    drawings = []
    for name in shown.stage.scenes if is_everything else names:
        progress(0)
        drawings.append(drawing(snapshot, name))
    heading = _selection(snapshot) or "The chosen view"
    grid = "" if result.sid_lower is None else heatmap(snapshot)
    excerpt = Excerpt(heading, _explanation(snapshot), drawings, grid, is_everything, snapshot.view)
    truth, estimate = workspace.titles[0] or "as on screen", workspace.titles[1] or "The estimate"
    return report_html(truth, [(estimate, result)], workspace.positions, workspace.notes, progress, excerpt)


def _pair(snapshot: Snapshot) -> tuple[str, str] | None:
    """The selected pair, if that is what the board explains."""
    e = snapshot.explanation if snapshot.kind == "pair" else None
    return (e.intervention, e.target) if e else None


def _explanation(snapshot: Snapshot) -> list[str]:
    """The words below the board, as paragraphs."""
    subject = subject_of(snapshot)
    verdict, lead = subject.get("verdict", ""), subject.get("lead", "")
    if snapshot.kind in ("all", "extensions"):
        lead = ""  # It asks for a click.
    if lead and subject["offers"]:
        offers = (f"{o['label']} ({o['tag']})" if o["tag"] else o["label"] for o in subject["offers"])
        lead = f"{lead} {'; '.join(offers)}."
    opening = f"{verdict[0].upper()}{verdict[1:]}. " if verdict else ""
    return list(filter(None, [opening + subject.get("text", ""), subject.get("remark", ""), lead]))


def _selection(snapshot: Snapshot) -> str:
    """A caption for what is selected. Empty if nothing is."""
    if snapshot.kind == "extensions":
        return ""
    if snapshot.correction:
        return str(snapshot.correction)
    label = dict(zip(snapshot.workspace.nodes, map(isolated, labels(snapshot.workspace.nodes))))
    if snapshot.kind == "node" and snapshot.node:
        return f"The parents of {label[snapshot.node]}"
    if e := snapshot.explanation:
        return f"The effect of {label[e.intervention]} on {label[e.target]}"
    return ""


def _both(snapshot: Snapshot) -> str:
    """A caption that names both files. Empty if neither graph came from one."""
    truth, estimate = map(_short, snapshot.workspace.titles)
    return f"{estimate or 'The estimate'} against {truth or 'the truth'}" if truth or estimate else ""


def _short(title: str) -> str:
    """A title cut in the middle, since the files of one study differ at either end of their names."""
    half = _LONGEST_TITLE // 2
    return isolated(title if len(title) <= _LONGEST_TITLE else f"{title[:half]}…{title[-half:]}")
