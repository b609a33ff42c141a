"""One visitor's work: the workspace with its history, and what they are looking at."""

import threading
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sidviz.board.state.analysis import Analysis
from sidviz.board.state.examples import FIRST, example_focus, example_workspace
from sidviz.board.state.focus import Focus, Lesson
from sidviz.board.state.history import Edits, Episodes, Lessons, Work, new_episode
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import Side, Workspace, from_matched, without_notes
from sidviz.graph import Graph
from sidviz.graph.matching.nodes import Matched
from sidviz.graph.pacing import Progress
from sidviz.metrics.result import Result


@dataclass
class Session:
    workspace: Workspace = field(default_factory=lambda: example_workspace(FIRST))
    focus: Focus = field(default_factory=lambda: example_focus(FIRST))
    edits: Edits = field(default_factory=Edits)
    episodes: Episodes = field(default_factory=Episodes)
    lessons: Lessons = field(default_factory=Lessons)
    message: str = ""
    """Why the last thing the user tried did not happen."""
    text_problem: str = ""
    """``syntax`` or ``names``, if the message is about the text boxes."""
    earlier_sid: tuple[int, int] | None = None
    """The bounds before the last edit."""
    sources: dict[Side, Source] = field(default_factory=dict)
    rivals: dict[str, Source | Graph] = field(default_factory=dict)
    """Further estimates of the same truth, by name."""
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    acknowledged: dict[str, int] = field(default_factory=dict)
    """For each browser page, the number of the last event that was applied."""
    wants_dialog: bool = False
    """Whether dropped files wait for the user's choices."""
    scrolls: int = 0
    """Counts the times that the board was to be brought into view, having been changed from elsewhere."""
    lock: threading.RLock = field(default_factory=threading.RLock)
    _analysis: Analysis | None = None

    @classmethod
    def of(cls, result: Result, titles: tuple[str, str] = ("", "")) -> "Session":
        """Starts from a result as it is, without scoring it again."""
        both = Matched(without_notes(result.true), without_notes(result.estimate))
        workspace = from_matched(both, notes=result.given_notes)
        workspace = replace(workspace, titles=titles, estimate_kind=result.estimate_kind)
        analysis = Analysis(workspace, result.adjustment, replace(result, notes=result.caveats))
        return cls(workspace, Focus(workspace.effect, adjustment=result.adjustment), _analysis=analysis)

    def shared(self) -> Work:
        """What to hand out: a lesson from its first step, and a question unanswered."""
        workspace, focus, question = self.workspace, self.focus, self.focus.question
        if focus.lesson:
            return replace(focus.lesson, mode="").opened_at(0)
        if question and question.start.nodes == workspace.nodes and not question.revealed:
            return replace(workspace, estimate=question.start), replace(focus, question=question.afresh())
        return workspace, replace(focus, question=None)

    def open_saved(self, works: Sequence[Work]) -> None:
        """Puts the first saved work on the board. Several also become the list of estimates."""
        self.load(*works[0])
        for number, (workspace, _) in enumerate(works if len(works) > 1 else (), 1):
            self.add_rival(workspace.titles[1] or f"Estimate {number}", workspace.observed_estimate)

    def change(self, workspace: Workspace) -> None:
        """Applies an edit, as one step to undo."""
        self.message = self.text_problem = ""
        if workspace is self.workspace:
            return
        self.edits.record((self.workspace, self.focus))
        if workspace.effect not in (None, self.workspace.effect):
            self.look(subject="pair", pair=workspace.effect, path=0, unselected=False)
        self.workspace = workspace

    def load(self, workspace: Workspace, focus: Focus | None = None, *, keep_sources: bool = False) -> None:
        """Puts other graphs on the board, as one step to undo and a new episode."""
        sources, old = self.sources, self.focus
        fresh = Focus(workspace.effect, adjustment=old.adjustment, seed=old.seed, fixing=old.fixing)
        self.resume(new_episode(), workspace, focus or fresh)
        self.episodes.entries += 1
        self.scrolls += 1
        if keep_sources:
            self.sources = sources

    def resume(self, episode: str, workspace: Workspace, focus: Focus) -> None:
        """Puts the work of an episode on the board."""
        self.episodes.switch(episode, (self.workspace, self.focus))
        workspace, focus = self.up_to_date(workspace, focus)
        self.change(workspace)
        self.focus = focus
        self.sources = {}
        self._analysis = self.earlier_sid = None

    def load_example(self, key: str) -> None:
        example = example_workspace(key)
        fresh = Workspace(example.truth, example.estimate, example.positions, key)
        self.load(fresh, example_focus(key))

    def add_rival(self, name: str, estimate: Source | Graph) -> None:
        """Adds an estimate to the list, under a name that is not taken yet."""
        unique, copies = name, 1
        while unique in self.rivals:
            copies += 1
            unique = f"{name} ({copies})"
        self.rivals[unique] = estimate

    def undo(self) -> None:
        self._step(self.edits.past, self.edits.future)

    def redo(self) -> None:
        self._step(self.edits.future, self.edits.past)

    def look(self, **changes: object) -> None:
        """Changes these fields of the focus."""
        self.focus = replace(self.focus, **changes)  # type: ignore[arg-type]

    def snapshot(self, progress: Progress | None = None) -> Snapshot:
        """The work as it is now, scored anew only if the graphs or the distance have changed."""
        with self.lock:  # So that no event is acknowledged whose effect the snapshot lacks.
            workspace, focus, analysis = self.workspace, self.focus, self._analysis
            acknowledged = dict(self.acknowledged)
        if analysis is None or not analysis.is_of(workspace, focus.adjustment):
            old, analysis = analysis, Analysis.of(workspace, focus.adjustment, progress)
            if workspace is self.workspace:  # Otherwise a later run has taken over.
                counts_alike = old and old.result.adjustment == analysis.result.adjustment
                self.earlier_sid = old.bounds if old and counts_alike else None
                self._analysis = analysis
        return Snapshot(workspace, focus, analysis, acknowledged)

    def up_to_date(self, workspace: Workspace, focus: Focus) -> Work:
        """Earlier work with the latest version of its lesson. A step being written is as last saved."""
        lesson = self.lesson_with(focus)
        is_outdated = lesson and focus.lesson and lesson.revision > focus.lesson.revision
        if lesson and is_outdated and lesson.mode == "writing" and lesson.at is not None:
            return lesson.opened_at(lesson.at)
        return workspace, replace(focus, lesson=lesson)

    def lesson_with(self, focus: Focus) -> Lesson | None:
        """The lesson that this focus brings, or else the one at hand, in its latest version."""
        return self.lessons.latest(focus, self.focus.lesson)

    def _step(self, source: list[Work], target: list[Work]) -> None:
        """Undoes or redoes: takes the last work from ``source``, and leaves the present one on ``target``."""
        if source:
            target.append((self.workspace, self.focus))
            workspace, focus = source.pop()
            if workspace.nodes != self.workspace.nodes:
                self.look(pair=focus.pair, path=0)
            steps = {each.step.key if each.step else None for each in (focus, self.focus)}
            if workspace.frame != self.workspace.frame or len(steps) > 1:  # Perhaps across a load.
                self.look(lesson=self.lesson_with(focus), question=focus.question)
            self.workspace = workspace
            self.message = self.text_problem = ""
