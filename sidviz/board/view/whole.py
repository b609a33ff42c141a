"""The words about the graphs as a whole, and about the best and the worst DAG."""

import numpy as np

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.data import CellGroup, CellGroups, Words, offer
from sidviz.board.view.fixes import WHERE
from sidviz.board.view.staging import shows_whole_dags_large
from sidviz.diagnosis.choices import changed_cells
from sidviz.figures import palette
from sidviz.figures.palette import CellStyle
from sidviz.figures.scores import distance_title, edge_mistakes
from sidviz.figures.svg_grid import cell_swatch
from sidviz.graph.bits import total_size
from sidviz.graph.packed import sibling_masks
from sidviz.graph.phrases import counted, isolated, listing

LISTED_CHOICES = 12
_NAMED_NODES = 3
_MOST_CELLS = 100_000


def about_everything(snapshot: Snapshot) -> Words:
    result = snapshot.result
    kinds = [f"{count:,} {kind}" for kind, count in edge_mistakes(result).items() if count]
    other = result.reference_name or "the truth"
    edges = f"The estimate has the same edges as {other}."
    if kinds:
        pairs = counted(result.shd, "pair")
        edges = f"The estimate differs from {other} at {pairs} of nodes: {listing(kinds)}."
    if result.sid_lower is None:
        return {"title": "The whole picture", "text": edges}
    totals = result.wrong_in(snapshot.view).sum(axis=1)
    worst = [node for node in np.argsort(-totals, kind="stable")[:_NAMED_NODES].tolist() if totals[node]]
    total, theirs = int(totals.sum()), int(totals[worst].sum())
    names = listing(f"{isolated(result.nodes[node])} ({totals[node]:,})" for node in worst)
    where = f" {WHERE[snapshot.view]}" if result.is_range else ""
    if not total:
        effects = f"No effect is wrong{where}."
    elif theirs == total:
        effects = f"Only effects of {names} are wrong{where}."
    else:
        effects = f"Of the {total:,} effects that are wrong{where}, {theirs:,} are effects of {names}."
    offers = [offer(isolated(name), "node", name=name) for name in result.true.names(worst)]
    lead = "Choose a pair, a wrong edge or a node:" if offers else "Choose a pair to see why."
    return {"title": "The whole picture", "text": f"{effects} {edges}", "lead": lead, "offers": offers}


def about_extensions(snapshot: Snapshot) -> Words:
    result, choices, is_whole = snapshot.result, snapshot.choices, snapshot.focus.whole_dags
    lines = total_size(sibling_masks(result.estimate)) // 2
    turned = sum(len(choice.edges) for choice in choices)
    text = f"They differ in {turned:,} of the estimate's {counted(lines, 'undirected edge')}."
    if result.sid_lower == result.sid_upper:
        text = f"However the undirected edges are directed, {distance_title(result)} is {result.sid_lower}."
    elif len(choices) > 1:
        text += " The choices are independent: their costs add up."
    if rest := choices[LISTED_CHOICES:]:
        cost = sum(choice.cost for choice in rest)
        text += f" Not listed: {counted(len(rest), 'cheaper choice')}, together {cost:,}."
    offers = []
    for number, choice in enumerate(choices[:LISTED_CHOICES]):
        is_chosen = choice is snapshot.choice
        toggle = offer(str(choice), "extensions", choice=None if is_chosen else number, whole=is_whole)
        offers.append(toggle | {"pressed": is_chosen})
    words: Words = {"title": "The best and the worst DAG", "text": text, "offers": offers}
    if not shows_whole_dags_large(snapshot):
        words |= {"wholeDags": is_whole, "choice": snapshot.focus.choice}
    if snapshot.choice:
        harmed, mended = changed_cells(result, snapshot.choice)
        groups = {palette.CHANGE_CELLS["broken"]._replace(label="wrong in the worst only"): harmed}
        if len(mended):
            groups[palette.CHANGE_CELLS["fixed"]._replace(label="wrong in the best only")] = mended
        cells = {style: (pairs[:_MOST_CELLS].tolist(), len(pairs)) for style, pairs in groups.items()}
        words["cells"] = cells_of(cells)
    return words


def cells_of(cells: dict[CellStyle, tuple[list[tuple[int, int]], int]]) -> CellGroups:
    """Cells to mark in the heatmap, from each style's pairs to mark and the number that there are in all."""
    groups, legend = [], []
    for style, (pairs, count) in cells.items():
        groups.append(CellGroup(colour=style.colour, glyph=style.glyph, pairs=pairs))
        remark = ", not all marked" if count > len(pairs) else ""
        legend.append((cell_swatch(style), f"{style.label} ({count:,}{remark})"))
    return {"groups": groups, "legend": legend}
