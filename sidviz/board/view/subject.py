"""The words about the pair, node or wrong edge that is being looked at, and what can be done next."""

from dataclasses import asdict

from sidviz.board.state.analysis import Analysis
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import swap
from sidviz.board.view.data import Offer, Subject, Words, offer
from sidviz.board.view.fixes import WHERE, bounds_text, ranking
from sidviz.board.view.questions import asked, feedback
from sidviz.board.view.staging import spotlight_of
from sidviz.board.view.whole import about_everything, about_extensions, cells_of
from sidviz.diagnosis.blame import blame, telling_pair
from sidviz.diagnosis.corrections import Effect, effect
from sidviz.diagnosis.explain import Explanation, explain, remedy, why_it_counts
from sidviz.diagnosis.mistakes import Correction
from sidviz.figures import palette
from sidviz.figures.grid import reason_cells
from sidviz.figures.marks import parents_of, unsettled_neighbours
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import glyph
from sidviz.graph.phrases import counted, isolated, joined, listing
from sidviz.metrics.claims.base import View
from sidviz.metrics.judging.truth import Reason

_QUICK_MISTAKES = 5000  # Beyond, ranking a node's corrections would hold up the click that selects it.


def subject_of(snapshot: Snapshot) -> Subject:
    pair, spotlight = snapshot.pair, spotlight_of(snapshot)
    node = snapshot.node if snapshot.kind == "node" else None
    edge = snapshot.correction.edge if snapshot.correction else None
    key = str((snapshot.kind, edge or node or (pair, snapshot.path)))
    if snapshot.kind == "extensions":
        key = str((snapshot.kind, snapshot.focus.choice, snapshot.focus.whole_dags, snapshot.workspace.frame))
    if question := snapshot.concealing:
        pair, key, words = question.pair, str(spotlight.essential), asked(snapshot, question).words
    else:
        inputs = key, snapshot.view, snapshot.workspace.effect
        words = snapshot.analysis.keep("words", inputs, lambda: _words(snapshot))
        words = words | {"feedback": feedback(snapshot, snapshot.question) if snapshot.question else None}
    is_fixed = question or (pair is None and (snapshot.question or snapshot.focus.step))
    return {
        "kind": snapshot.kind,
        "key": key,
        "canChoose": snapshot.kind in ("pair", "all") and not is_fixed and snapshot.analysis.has_verdicts,
        "pair": pair,
        "node": node,
        "edge": edge,
        "essential": spotlight.essential,
        "marks": {name: asdict(marks) for name, marks in spotlight.marks.items()},
        "offers": [],
        **words,
    }


def _words(snapshot: Snapshot) -> Words:
    if snapshot.kind == "all" and len(snapshot.result.nodes) > 1:
        return about_everything(snapshot)
    if snapshot.kind == "extensions":
        return about_extensions(snapshot)
    if snapshot.correction:
        return _about_edge(snapshot, snapshot.correction)
    if snapshot.kind == "node" and snapshot.node:
        return _about_node(snapshot, snapshot.node)
    if snapshot.explanation:
        return _about_pair(snapshot, snapshot.explanation)
    return {"text": _nothing_to_explain(snapshot)}


def _about_pair(snapshot: Snapshot, e: Explanation) -> Words:
    style = reason_cells(snapshot.result)[Reason[e.reason.upper()]]
    why = why_it_counts(snapshot.result, e)
    remarks = [why, "" if why and e.valid_set is None and not e.no_set else remedy(e)]
    if len(snapshot.result.true.lines) and e.paths and e.reason != "not_identifiable":
        remarks.append("The path is directed as in one DAG of the true class; all of them give this verdict.")
    if e.reason == "correct" and (e.intervention, e.target) == snapshot.workspace.effect:
        remarks.append(_when_swapped(snapshot, e))
    words: Words = {
        "verdict": f"wrong: {style.label}" if e.is_wrong else style.label,
        "colour": palette.GREEN if e.reason == "correct" else style.colour,
        "text": e.offences[snapshot.path].text if e.offences else e.text,
        "remark": " ".join(filter(None, remarks)),
    }
    if len(e.paths) > 1:
        words["path"] = f"Path {snapshot.path + 1} of {len(e.paths)}{' listed' if e.more_paths else ''}"
    if e.is_wrong:
        found = blame(snapshot.result, e.intervention, e.target, snapshot.view)
        words["lead"] = f"{found.text} {'To blame:' if found.culprits else ''}".strip()
        words["offers"] = [
            _inspection(each.correction, "cures it" if each.cures else "") for each in found.culprits
        ]
    return words


def _when_swapped(snapshot: Snapshot, e: Explanation) -> str:
    """A sentence for someone with two rival models, of which either might be the true one."""
    try:
        swapped = Analysis.of(swap(snapshot.workspace), snapshot.result.adjustment).result
        other = explain(swapped, e.intervention, e.target, "overview" if swapped.is_range else "best")
    except GraphError:
        return ""
    if other.is_wrong:
        return "With the graphs swapped it would be wrong, so it matters which of them is true."
    return "With the graphs swapped it would be right as well." if other.reason == "correct" else ""


def _about_node(snapshot: Snapshot, name: str) -> Words:
    result = snapshot.result
    if name in result.true.hidden:
        children = listing(result.true.names(result.true.children[result.true.index[name]])) or "nothing"
        text = "It is not measured, so the estimate cannot adjust for it."
        text += f" It is a direct cause of {children}."
        return {"title": isolated(name), "verdict": "hidden", "colour": palette.GREY, "text": text}
    true, estimated = _parents(result.true, name), _parents(result.estimate, name)
    text = f"In the truth it has {true}. In the estimate it has {estimated}."
    if result.sid_lower is None:
        return {"title": isolated(name), "text": text}
    wrong, number = result.wrong_in(snapshot.view), result.true.index[name]
    of_it, on_it = int(wrong[number].sum()), int(wrong[:, number].sum())
    offers = []
    if pair := telling_pair(result, snapshot.view, name):
        offers.append(offer("Show a wrong effect", "select", i=pair[0], j=pair[1]))
    if result.shd <= _QUICK_MISTAKES and (best := ranking(snapshot).best):
        after = f"{_name(snapshot)} {bounds_text(best[0].lower, best[0].upper)}"
        offers.append(_inspection(best[0].correction, after))
    return {
        "title": isolated(name),
        "text": f"{text} Of the effects on it, {on_it:,} {'is' if on_it == 1 else 'are'} wrong.",
        "verdict": f"{of_it:,} of its {counted(len(result.nodes) - 1, 'effect')} wrong",
        "colour": palette.RED if of_it else palette.GREEN,
        "offers": offers,
    }


def _parents(graph: Graph, name: str) -> str:
    parents, others = parents_of(graph, name), unsettled_neighbours(graph, name)
    text = f"the parent{'s' if len(parents) > 1 else ''} {listing(parents, 8)}" if parents else "no parents"
    edges = [_edge(graph, name, other) for other in others[:12]]
    return f"{text}, and also {listing(edges)}" if edges else text


def _about_edge(snapshot: Snapshot, correction: Correction) -> Words:
    result, (a, b) = snapshot.result, correction.edge
    view, after = _effect_where_felt(snapshot, correction)
    where = f" {WHERE[view]}" if result.is_range else ""
    changes = {"fixed": after.fixed, "broken": after.broken}
    if after.undetermined:
        changes["undetermined"] = after.undetermined
    elsewhere = "" if view == snapshot.view else where
    groups = {
        palette.CHANGE_CELLS[name]._replace(label=name + elsewhere): (pairs, len(pairs))
        for name, pairs in changes.items()
    }
    has, should_have = _edge(result.estimate, a, b), _edge(result.reference, a, b)
    reference = result.reference_name or "the truth"
    falls = not result.is_range and after.upper < (result.sid_upper or 0)
    becomes = f"from {result.sid_text} down to" if falls else "would be"
    return {
        "title": str(correction),
        "verdict": f"{_name(snapshot)} {becomes} {bounds_text(after.lower, after.upper)}",
        "colour": palette.GREEN if len(after.fixed) > len(after.broken) else palette.GREY,
        "text": f"The estimate has {has} where {reference} has {should_have}. {_cost(after, where)}",
        "remark": after.warning,
        "cells": cells_of(groups),
        "offers": [offer("Apply this correction", "correct", is_edit=True, a=a, b=b)],
    }


def _cost(after: Effect, where: str) -> str:
    """A sentence on the pairs that a correction would change."""
    fixed = counted(len(after.fixed), "pair")
    harm = f", though correcting it alone makes {len(after.broken):,} more wrong" if after.broken else ""
    if not after.undetermined:
        cost = f"That costs {fixed}" if after.fixed else "By itself that costs no pair"
        return f"{cost}{where}{harm}."
    gain = f"Correcting it puts {fixed} right" if after.fixed else "Correcting it alone puts no pair right"
    return f"{gain}{where}{harm}, and leaves {len(after.undetermined):,} more undetermined."


def _effect_where_felt(snapshot: Snapshot, correction: Correction) -> tuple[View, Effect]:
    """A correction's effect, with the view in which it is taken.

    In the view on screen, unless the correction changes nothing there and moves the other bound.
    """
    result, after = snapshot.result, effect(snapshot.result, correction, snapshot.view)
    moves = (after.lower, after.upper) != snapshot.analysis.bounds
    if after.fixed or after.broken or not (result.is_range and moves):
        return snapshot.view, after
    view: View = "best" if after.upper == result.sid_upper else "worst"
    return view, effect(result, correction, view)


def _edge(graph: Graph, a: str, b: str) -> str:
    """What joins two nodes in a graph, in words."""
    words = [
        joined("→", (tail, head))
        for tail, head in ((a, b), (b, a))
        if graph.parent_masks[graph.index[head]] >> graph.index[tail] & 1
    ]
    words += [joined(glyph(symbol), (x, y)) for x, symbol, y in graph.marked if {x, y} == {a, b}]
    if not words and graph.index[b] in graph.siblings[graph.index[a]]:
        words.append(joined("–", (a, b)))
    return " beside ".join(words) or "no edge"


def _nothing_to_explain(snapshot: Snapshot) -> str:
    result = snapshot.result
    if result.sid_lower is None:
        return (
            "This truth gives no SID. The note beside the scores says why, and any edges at fault are marked."
        )
    if len(result.nodes) < 2:
        return "Add two or more nodes, then draw the true arrows in one panel and the estimate in the other."
    is_one_dag = result.exact and result.is_range and snapshot.view != "overview"
    where = f" in the {snapshot.view} extension" if is_one_dag else ""
    return f"No pair is wrong{where}. Choose any pair to see why it is right."


def _name(snapshot: Snapshot) -> str:
    return "AID" if snapshot.result.adjustment.startswith("aid") else "SID"


def _inspection(correction: Correction, tag: str) -> Offer:
    return offer(str(correction), "inspect", tag, a=correction.edge[0], b=correction.edge[1])
