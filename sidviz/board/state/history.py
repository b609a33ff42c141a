"""What a session remembers beside the work on its board: edits to undo, earlier work, and lessons."""

import uuid
from dataclasses import dataclass, field, replace

from sidviz.board.state.focus import Focus, Lesson, Step
from sidviz.board.state.workspace import Workspace

Work = tuple[Workspace, Focus]

_MOST_EDITS = 200
_MOST_EDGES = 5_000_000
_MOST_EPISODES = 10


@dataclass
class Edits:
    """The work as it was before each edit, and after each that was undone."""

    past: list[Work] = field(default_factory=list)
    future: list[Work] = field(default_factory=list)

    def record(self, before: Work) -> None:
        """Adds a step to undo. The oldest goes if there are too many, or they take too much memory."""
        self.past.append(before)
        self.future.clear()
        graphs = {id(g): g.edge_count for each, _ in self.past for g in (each.truth, each.estimate)}
        if len(self.past) > _MOST_EDITS or (len(self.past) > 3 and sum(graphs.values()) > _MOST_EDGES):
            del self.past[0]


def new_episode() -> str:
    return uuid.uuid4().hex[:10]


@dataclass
class Episodes:
    """The stretches of work between two loads of graphs. The browser's history has an entry for each."""

    current: str = field(default_factory=new_episode)
    entries: int = 0
    """How many entries the page has been asked to add to the browser's history."""
    left: dict[str, Work] = field(default_factory=dict)
    """The latest of the other episodes, as they were left."""

    def switch(self, episode: str, leaving: Work) -> None:
        self.left.pop(episode, None)
        self.left = dict([*self.left.items(), (self.current, leaving)][-_MOST_EPISODES:])
        self.current = episode

    def skip_entry(self) -> None:
        """Adds no entry for the last load, because a change of page is about to make one."""
        self.entries -= 1


@dataclass
class Lessons:
    """The lessons that one browser tab has written or is taking."""

    written: dict[str, Lesson] = field(default_factory=dict)
    """The latest version of each, by identity. The last is the most recent."""
    is_complete: bool = False
    """Whether those have arrived that the tab kept from before a reload or a restart."""
    removed: tuple[str, int, Step] | None = None
    """The step that can be put back, with its lesson and its place."""
    attempts: dict[Step, Work] = field(default_factory=dict)
    """The questions of a lesson as they were left."""

    def keep(self, lesson: Lesson) -> None:
        """Stores a version that its author has written, unless a later one is known."""
        known = self.written.get(lesson.identity)
        if known is None or known.revision <= lesson.revision:
            self.written.pop(lesson.identity, None)
            self.written[lesson.identity] = lesson

    def latest(self, focus: Focus, at_hand: Lesson | None) -> Lesson | None:
        """The lesson that this focus brings, or else the one at hand, in its latest version."""
        if (lesson := focus.lesson or at_hand) is None:
            return None
        versions = (at_hand, self.written.get(lesson.identity), lesson)
        same = (each for each in versions if each and each.identity == lesson.identity)
        latest = max(same, key=lambda each: each.revision)
        return replace(latest, mode=lesson.mode).at_step(focus.step) if latest.steps else None
