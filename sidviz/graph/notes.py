"""What was assumed, or is in doubt, about an input or a score.

A note is a string to callers. Code goes by its kind, level and remedy, and never by its words.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Literal

from sidviz.graph.phrases import isolated

Wording = str | Callable[[Callable[[str], str]], str]
"""A function writes the sentence with each node's name passed through its argument, to follow renames."""

_SLOT = re.compile("\0([0-9]+)\0")


class Note(str):
    kind = "other"
    """The same for all notes that say the same thing of different inputs."""
    level: Literal["assumed", "doubtful"] = "assumed"
    """Doubtful if the input was probably meant otherwise. Where notes go unseen, that is a warning."""
    remedy: Mapping[str, object] = {}
    """The keywords of Python with which it would be read the other way, if they are known."""
    side = ""
    """``truth`` or ``estimate``, in the notes of a comparison that are about one graph."""
    _template, _names = "", tuple[str, ...]()

    def renamed(self, new: Mapping[str, str]) -> "Note":
        if not self._names:
            return self
        names = tuple(new.get(name, name) for name in self._names)
        return self._as(_SLOT.sub(lambda slot: isolated(names[int(slot[1])]), self._template), _names=names)

    def about(self, side: str) -> "Note":
        return self._as(f"{side.capitalize()}: {self}", side=side, _names=())

    def _as(self, text: str, **changes: object) -> "Note":
        note = Note(text)
        for name, value in (vars(self) | changes).items():
            setattr(note, name, value)
        return note


def assumed(kind: str, wording: Wording, **remedy: object) -> Note:
    names: list[str] = []

    def slot(name: str) -> str:
        names.append(name)
        return f"\0{len(names) - 1}\0"

    text = wording if isinstance(wording, str) else wording(slot)
    return Note()._as(text, kind=kind, remedy=remedy, _template=text, _names=tuple(names)).renamed({})


def doubt(kind: str, wording: Wording, **remedy: object) -> Note:
    note = assumed(kind, wording, **remedy)
    note.level = "doubtful"
    return note


def as_notes(texts: Iterable[str]) -> tuple[Note, ...]:
    return tuple(text if isinstance(text, Note) else Note(text) for text in texts)


def doubts_among(notes: Iterable[Note]) -> list[Note]:
    return [note for note in notes if note.level == "doubtful"]


class Notes(list[Note]):
    def assume(self, kind: str, wording: Wording, **remedy: object) -> None:
        self.append(assumed(kind, wording, **remedy))

    def doubt(self, kind: str, wording: Wording, **remedy: object) -> None:
        self.append(doubt(kind, wording, **remedy))
