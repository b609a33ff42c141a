"""What Python sends to the board. Text in it is never treated as markup, except a legend's swatches."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NotRequired, TypedDict

from sidviz.board.state.focus import Ask, Lens, SubjectKind
from sidviz.figures.grid import Order
from sidviz.figures.heatmap import Figure

Legend = Sequence[tuple[str, str]]
"""Each entry is a swatch, as SVG, and its meaning."""
Trend = Literal["up", "down", "level"]


class Bulky(TypedDict):
    """A large part of the data. The value is left out if the page holds that key already."""

    key: str
    value: NotRequired[Any]


class Key(TypedDict):
    """The part that never changes: styles, legend and glossary."""

    edges: Mapping[str, Mapping[str, object]]
    halos: Mapping[str, Mapping[str, object]]
    legend: Sequence[tuple[str, str, str]]
    terms: Sequence[tuple[Sequence[str], str]]


class Drawing(TypedDict):
    nodes: Sequence[tuple[str, str, float, float, float, bool]]
    """Name, label, x, y, half the width, and whether it is hidden."""
    edges: Mapping[str, Sequence[tuple[int, int, str, str, float, str]]]
    """For each canvas: two places in ``nodes``, mark, style, bend and halo."""
    whole: bool
    isThinned: bool
    """Whether it has only the edges around the subject."""
    frame: str
    caption: str


class Heatmap(TypedDict):
    """The verdicts by node number, for the page to arrange."""

    names: Sequence[str]
    labels: Sequence[str]
    title: str
    legend: Legend
    figure: Figure
    orders: Mapping[Order, tuple[Sequence[int], Sequence[int]]]
    anyWrong: tuple[Sequence[bool], Sequence[bool]]
    """Whether each row, and each column, has a wrong pair."""
    totals: NotRequired[Sequence[int]]
    verdicts: NotRequired[Mapping[int, str]]
    letters: NotRequired[Sequence[str]]
    ink: NotRequired[str]


class NodeTotal(TypedDict):
    name: str
    total: int
    reasons: Sequence[tuple[str, str, int]]
    """Label, colour and count."""


class ListedCorrection(TypedDict):
    text: str
    edge: tuple[str, str]
    after: str
    trend: Trend


class Fixes(TypedDict):
    nodes: Sequence[NodeTotal]
    nodesNote: str
    node: str | None
    title: str
    corrections: Sequence[ListedCorrection]
    note: str
    totals: Sequence[Sequence[str]]


class Offer(TypedDict):
    """A button that sends an event."""

    label: str
    tag: str
    type: str
    details: Mapping[str, object]
    isEdit: bool
    isPrimary: NotRequired[bool]
    pressed: NotRequired[bool]


def offer(label: str, event: str, /, tag: str = "", is_edit: bool = False, **details: object) -> Offer:
    return {"label": label, "tag": tag, "type": event, "details": details, "isEdit": is_edit}


class CellGroup(TypedDict):
    colour: str
    glyph: str
    pairs: Sequence[tuple[int, int]]


class CellGroups(TypedDict):
    groups: Sequence[CellGroup]
    legend: Legend


class Feedback(TypedDict):
    text: str
    colour: str


class Words(TypedDict, total=False):
    title: str
    feedback: Feedback | None
    """On an answer to a question."""
    verdict: str
    colour: str
    text: str
    remark: str
    path: str
    lead: str
    offers: Sequence[Offer]
    cells: CellGroups
    """The cells that a correction, or a choice between extensions, would change."""
    wholeDags: bool
    """Whether all of the best and the worst DAG is drawn. Left out where that is no choice."""
    choice: int | None


class Subject(Words):
    kind: SubjectKind
    key: str
    """Changes when the subject should be brought into view."""
    canChoose: bool
    pair: tuple[str, str] | None
    node: str | None
    edge: tuple[str, str] | None
    essential: Sequence[str]
    marks: Mapping[str, Mapping[str, object]]
    """The fields of :class:`sidviz.figures.marks.Marks`, for each canvas."""


class Settings(TypedDict):
    lens: Lens
    overlay: bool
    order: Order
    only_wrong: bool
    fixing: bool
    unselected: bool


class Change(TypedDict):
    text: str
    trend: Trend


class CourseStep(TypedDict):
    key: str
    isQuestion: bool
    title: str


class Draft(TypedDict):
    """The step that is being written."""

    title: str
    text: str
    kind: str


class Course(TypedDict):
    """A lesson that a user wrote, as a whole."""

    identity: str
    mode: str
    steps: list[CourseStep]
    at: int | None
    isDone: bool
    """Whether the step on the board has no question, or that has been answered."""
    isRight: bool
    """Whether its question has been answered correctly. Only that earns a tick."""
    draft: Draft | None
    canPutBack: bool


class LessonHeader(TypedDict):
    title: str
    credit: str
    attempt: str
    edit: Mapping[str, str] | None
    place: str
    hasPrevious: bool
    hasNext: bool


class ListedNote(TypedDict):
    text: str
    tone: Literal["warning-note", "lesson-note", "plain-note", "routine-note"]
    offer: NotRequired[Offer]


class Distance(TypedDict):
    key: str
    label: str
    chosen: bool
    obstacle: str


class Status(TypedDict):
    text: str
    flawed: bool
    hasEdges: bool
    canComplete: bool
    canProject: bool


class Range(TypedDict):
    view: str
    best: int | None
    worst: int | None
    isAttained: bool
    """Whether there are a best and a worst DAG."""


class BoardData(TypedDict):
    session: str
    acknowledged: Mapping[str, int]
    parts: Mapping[str, Bulky]
    """``key``, ``names``, ``drawing``, ``heatmap``, ``fixes`` and ``texts``."""
    frame: int
    settings: Settings
    presenting: bool
    introduces: bool
    """Whether to say what the page is for."""
    isLarge: bool
    ask: Ask | None
    """The kind of question that is hiding the answers."""
    scores: Sequence[Mapping[str, str]]
    distances: Sequence[Distance]
    kind: str | None
    """How the user has asked for the estimate's marks to be read."""
    change: Change | None
    lesson: LessonHeader | None
    course: Course | None
    notes: Sequence[ListedNote]
    truth: Status
    estimate: Status
    range: Range | None
    subject: Subject
    message: str
    textProblem: str
    canUndo: bool
    canRedo: bool
