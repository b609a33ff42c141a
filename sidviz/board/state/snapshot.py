"""The state as one run of the page sees it, unaffected by edits that arrive meanwhile."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sidviz.board.state.analysis import Analysis
from sidviz.board.state.focus import LEGIBLE_WHOLE_UP_TO, SEEN_WHOLE_UP_TO, Focus, Lens, Question, SubjectKind
from sidviz.board.state.workspace import Workspace
from sidviz.diagnosis.choices import Choice, choices, has_extensions
from sidviz.diagnosis.explain import Explanation
from sidviz.diagnosis.mistakes import Correction, correction_between
from sidviz.figures.grid import Order
from sidviz.metrics.claims.base import View
from sidviz.metrics.result import Result


@dataclass(frozen=True)
class Snapshot:
    """The work with its scores. Its properties are those of the focus, made to fit the graphs."""

    workspace: Workspace
    focus: Focus
    analysis: Analysis
    acknowledged: Mapping[str, int] = field(default_factory=dict)

    @property
    def result(self) -> Result:
        return self.analysis.result

    @property
    def view(self) -> View:
        return self.focus.view if self.result.is_range else "best"

    @property
    def single_view(self) -> View:
        """The view for what needs a single extension: the overview stands for the best."""
        return "worst" if self.view == "worst" else "best"

    @property
    def question(self) -> Question | None:
        """The question that was asked, while it still fits the graphs."""
        question = self.focus.question
        if question is None or question.start.nodes != self.workspace.nodes:
            return None
        return question if self.analysis.judges(question.pair or ()) else None

    @property
    def concealing(self) -> Question | None:
        """The question, while it hides the scores and all that would give them away."""
        return self.question if self.question and not self.question.revealed else None

    @property
    def is_solved(self) -> bool:
        result = self.result
        return result.adjustment == "parents" and result.sid_upper == 0 and not result.estimate_structure.flaw

    @property
    def chosen_lens(self) -> Lens:
        """The lens that the user chose, or else the usual one for graphs of this size."""
        return self.focus.lens or ("whole" if len(self.result.nodes) <= SEEN_WHOLE_UP_TO else "pair")

    @property
    def lens(self) -> Lens:
        """The lens in effect, which a question or the overview may override."""
        if self.concealing:
            return "whole"
        if self.chosen_lens == "pair" and self.kind == "all":
            return "mistakes" if len(self.result.nodes) > LEGIBLE_WHOLE_UP_TO and self.result.shd else "whole"
        return self.chosen_lens

    @property
    def order(self) -> Order:
        return self.focus.order or ("listed" if len(self.result.nodes) <= SEEN_WHOLE_UP_TO else "causal")

    @property
    def explanation(self) -> Explanation | None:
        if self.focus.unselected and not self.concealing:
            return None
        return self.analysis.explain(self.focus.pair, self.view, even_if_right=self.lens == "pair")

    @property
    def pair(self) -> tuple[str, str] | None:
        """The pair that is explained."""
        e = self.explanation
        return (e.intervention, e.target) if e else None

    @property
    def path(self) -> int:
        e = self.explanation
        return self.focus.path % len(e.paths) if e and e.paths else 0

    @property
    def node(self) -> str | None:
        return self.focus.node if self.focus.node in self.result.true.index else None

    @cached_property
    def correction(self) -> Correction | None:
        """The correction of the edge in focus, while that is still wrong."""
        edge = self.focus.edge
        if self.concealing or self.focus.subject != "edge" or not edge or not self.analysis.judges(edge):
            return None
        return correction_between(self.result, *edge)

    @property
    def kind(self) -> SubjectKind:
        """What is being explained."""
        if self.correction:
            return "edge"
        if self.concealing:
            return "pair"
        if self.focus.subject == "node" and self.node:
            return "node"
        if self.focus.subject == "extensions" and has_extensions(self.result):
            return "extensions"
        return "all" if self.focus.unselected else "pair"

    @property
    def choices(self) -> list[Choice]:
        """The differences between the best and the worst DAG, for a result that has both."""
        return self.analysis.keep("choices", (), lambda: choices(self.result))

    @property
    def choice(self) -> Choice | None:
        number = self.focus.choice
        return self.choices[number] if number is not None and 0 <= number < len(self.choices) else None
