"""What is in view. Changing it is not a step to undo."""

import secrets
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from sidviz.board.state.workspace import Workspace
from sidviz.figures.grid import ORDERS, Order
from sidviz.graph import Graph
from sidviz.metrics.claims.base import View

Lens = Literal["whole", "pair", "mistakes"]
Ask = Literal["verdict", "set", "repair"]
SubjectKind = Literal["pair", "node", "edge", "all", "extensions"]

Mode = Literal["", "writing", "preview"]
"""How a lesson is open: as a student has it, or as its author writes it or tries it out."""

SETTINGS: dict[str, tuple[object, ...]] = {
    "lens": get_args(Lens),
    "order": ORDERS,
    **dict.fromkeys(("overlay", "only_wrong", "fixing", "unselected"), (False, True)),
}
"""The ways of looking that the board offers and a link keeps, with the values that each can take."""

SEEN_WHOLE_UP_TO = 16
"""Nodes. Larger graphs open on the selected pair, with the heatmap in causal order."""
LEGIBLE_WHOLE_UP_TO = 45
"""Nodes. Of a larger graph, the overview shows the mistakes."""


def new_key() -> str:
    return secrets.token_urlsafe(4)


@dataclass(frozen=True, eq=False)
class Question:
    kind: Ask
    pair: tuple[str, str] | None
    start: Graph
    """The estimate as it was when the question was asked."""
    seed: int | None = None
    """The seed of a practice question."""
    # The attempt, which no link or file holds.
    picked: tuple[str, ...] = ()
    guess: str = ""
    revealed: bool = False

    def afresh(self) -> "Question":
        return Question(self.kind, self.pair, self.start, self.seed)


@dataclass(frozen=True, eq=False)
class Step:
    workspace: Workspace
    focus: "Focus"
    title: str
    text: str
    key: str = field(default_factory=new_key)
    """The same through all changes to the step."""


@dataclass(frozen=True, eq=False)
class Lesson:
    """A lesson that a user wrote. It stays at hand while other graphs are on the board, to be added to."""

    steps: tuple[Step, ...]
    at: int | None = None
    identity: str = field(default_factory=new_key)
    """The same through all changes to the steps, also after a reload."""
    revision: int = 0
    """Counts those changes. Of two versions that history or the tab holds, the later one counts."""
    mode: Mode = ""

    @property
    def current(self) -> Step | None:
        return None if self.at is None else self.steps[self.at]

    def at_step(self, step: Step | None) -> "Lesson":
        keys = [each.key for each in self.steps]
        return replace(self, at=keys.index(step.key) if step and step.key in keys else None)

    def with_steps(self, steps: tuple[Step, ...]) -> "Lesson":
        return replace(self, steps=steps, revision=self.revision + 1).at_step(self.current)

    def opened_at(self, number: int) -> tuple[Workspace, "Focus"]:
        """The work of one step. Its author gets it without the question, and so sees the answer."""
        step = self.steps[number]
        question = None if self.mode == "writing" else step.focus.question
        return step.workspace, replace(step.focus, lesson=replace(self, at=number), question=question)


@dataclass(frozen=True)
class Focus:
    """What the user is looking at. None leaves a choice to the app."""

    pair: tuple[str, str] | None = None
    path: int = 0
    view: View = "best"
    adjustment: str = "parents"
    show_errors: bool = False
    seed: int = 0
    """The seed of the linear model's weights."""
    subject: SubjectKind = "pair"
    """What is being explained."""
    unselected: bool = False
    """Whether the pair has been put away, which leaves the graphs as a whole."""
    choice: int | None = None
    """Which of the differences between the best and the worst DAG is selected."""
    whole_dags: bool = False
    node: str | None = None
    """The selected node. It also narrows the list of corrections."""
    edge: tuple[str, str] | None = None
    lens: Lens | None = None
    overlay: bool = False
    order: Order | None = None
    only_wrong: bool = False
    fixing: bool = False
    """Whether the side panel is open."""
    question: Question | None = None
    lesson: Lesson | None = None

    @property
    def step(self) -> Step | None:
        """The step of the user's own lesson that is on the board, if any."""
        return self.lesson.current if self.lesson else None
