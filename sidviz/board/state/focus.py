"""What is in view. Changing it is not a step to undo."""

from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from sidviz.board.state.workspace import Workspace
from sidviz.figures.grid import ORDERS, Order
from sidviz.graph import Graph
from sidviz.metrics.claims.base import View

Lens = Literal["whole", "pair", "mistakes"]
Ask = Literal["verdict", "set", "repair"]
Kind = Literal["pair", "node", "edge", "all", "extensions"]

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


@dataclass(frozen=True, eq=False)
class Question:
    kind: Ask
    pair: tuple[str, str] | None
    start: Graph
    """The estimate as it was when the question was asked."""
    seed: int | None = None
    """Of a practice question."""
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


@dataclass(frozen=True, eq=False)
class Lesson:
    """One that a user wrote. It stays at hand while other graphs are on the board, to be added to."""

    steps: tuple[Step, ...]
    at: int | None = None
    identity: object = field(default_factory=object)
    """The same through all changes to the steps, and another for a lesson that is opened in its place."""

    @property
    def current(self) -> Step | None:
        return None if self.at is None else self.steps[self.at]

    def at_step(self, step: Step | None) -> "Lesson":
        return replace(self, at=self.steps.index(step) if step in self.steps else None)

    def opened_at(self, number: int) -> tuple[Workspace, "Focus"]:
        step = self.steps[number]
        return step.workspace, replace(step.focus, lesson=replace(self, at=number))


@dataclass(frozen=True)
class Focus:
    """None leaves a choice to the app."""

    pair: tuple[str, str] | None = None
    path: int = 0
    view: View = "best"
    adjustment: str = "parents"
    show_errors: bool = False
    seed: int = 0
    """Of the linear model's weights."""
    subject: Kind = "pair"
    """What is being explained."""
    unselected: bool = False
    """Whether the pair has been put away, which leaves the graphs as a whole."""
    choice: int | None = None
    """Which of the differences between the best and the worst DAG is selected."""
    whole_dags: bool = False
    node: str | None = None
    """Also narrows the list of corrections."""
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
        """That of the user's own lesson which is on the board."""
        return self.lesson.current if self.lesson else None
