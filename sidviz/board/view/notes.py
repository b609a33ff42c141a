"""The notes beside the scores: warnings with their remedies, the lesson, and how the graphs were read."""

from sidviz.board.state.remedies import label_of
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import SIDES, Side, Workspace
from sidviz.board.view.data import ListedNote, offer
from sidviz.board.view.lesson_header import lesson_text
from sidviz.formats.common.found import Found
from sidviz.graph.classes.equivalence import Kind
from sidviz.graph.notes import Note, as_notes
from sidviz.graph.phrases import isolated, listing
from sidviz.metrics.transposition import transposition_hint

_WARNINGS = ("lopsided-weights",)
_IN_SIGHT = (
    "first-row-as-edge",
    "no-threshold",
    "threshold",
    "other-edges",
    "self-loops",
    "option-unused",
    "adjusted-unused",
    "accepted-rows",
)
"""Of the notes on how a graph was read, these are not routine."""


def notes_of(snapshot: Snapshot) -> list[ListedNote]:
    """The notes to show: doubts first, then the lesson, then what else was found or assumed."""
    result, workspace = snapshot.result, snapshot.workspace
    warnings = [*snapshot.analysis.keep("doubts", (), lambda: _doubts(snapshot)), *result.given_notes]
    others: list[str] = []
    routine: list[str] = []
    if result.is_range and result.contains_truth:
        others.append("The truth is a member of the estimated class.")
    is_valid = result.estimate.marked and not result.estimate_structure.flaw and result.sid_lower is not None
    for caveat in result.caveats:  # What SHD is taken against casts no doubt.
        (others if result.exact or is_valid or caveat.kind == "reference" else warnings).append(caveat)
    for note in as_notes(workspace.notes):
        if note.level == "doubtful" or note.kind in _WARNINGS:
            warnings.insert(0, note)
        else:
            (routine if note.side and note.kind not in _IN_SIGHT else others).append(note)
    if routine and all(workspace.titles):
        others.append("{1} against {0}".format(*map(isolated, workspace.titles)))
    return [
        *_lacking(workspace),
        *(_warning(workspace, note) for note in warnings),
        *(ListedNote(text=text, tone="lesson-note") for text in lesson_text(snapshot)),
        *(ListedNote(text=text, tone="plain-note") for text in others),
        *(ListedNote(text=text, tone="routine-note") for text in routine),
    ]


def _doubts(snapshot: Snapshot) -> list[Note]:
    """The doubts that depend on the graphs as they are now."""
    result, workspace, doubts = snapshot.result, snapshot.workspace, []
    if workspace.from_matrix and (hint := transposition_hint(result.true, result.estimate)):
        matrices = [side for side, (source, _) in workspace.readings.items() if source.has_direction]
        if matrices and hint.side not in matrices:
            hint.side = matrices[0]
        doubts.append(hint)
    for side, structure in zip(SIDES, (result.true_structure, result.estimate_structure)):
        found = source.found if (source := workspace.source(side)) else None
        if structure.kind is Kind.CYCLIC and isinstance(found, Found) and (advice := found.cycle_advice()):
            doubts.append(advice.about(side))
    return doubts


def _warning(workspace: Workspace, note: Note) -> ListedNote:
    side: Side = "truth" if note.side == "truth" else "estimate"
    if label := label_of(workspace, side, note.remedy):
        remedy = offer(label, "remedy", is_edit=True, side=side, remedy=note.remedy)
        return ListedNote(text=note, tone="warning-note", offer=remedy)
    return ListedNote(text=note, tone="warning-note")


def _lacking(workspace: Workspace) -> list[ListedNote]:
    """The offer to take the nodes that the estimate never mentioned for hidden ones."""
    can_pair = any(note.kind == "unpaired-names" and note.remedy for note in as_notes(workspace.notes))
    if can_pair or not workspace.lacking:
        return []
    index, neighbours = workspace.estimate.index, workspace.estimate.adjacent_masks
    names = [name for name in workspace.lacking if name in index and not neighbours[index[name]]]
    if not names or len(names) > len(workspace.nodes) - 2:
        return []
    label = f"Treat {'it' if len(names) == 1 else 'them'} as hidden"
    hide = offer(label, "hide", is_edit=True, names=names, hidden=True)
    return [ListedNote(text=f"The estimate lacks {listing(names, 3)}.", tone="plain-note", offer=hide)]
