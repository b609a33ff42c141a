"""What was assumed, or is in doubt, about an input or a score.

A note is a string to callers. Code goes by its kind, level and remedy, and never by its words.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Literal

from sidviz.graph.phrases import isolated

Wording = str | Callable[[Callable[[str], str]], str]
"""A note's sentence. To follow renames, a function that passes each name in it through its argument."""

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
        """The same note with new names for the nodes that its wording marked."""
        if not self._names:
            return self
        names = tuple(new.get(name, name) for name in self._names)
        return self._as(_SLOT.sub(lambda slot: isolated(names[int(slot[1])]), self._template), _names=names)

    def about(self, side: str) -> "Note":
        """The same note, headed by the side that it is about."""
        return self._as(f"{side.capitalize()}: {self}", side=side, _names=())

    def _as(self, text: str, **changes: object) -> "Note":
        note = Note(text)
        for name, value in (vars(self) | changes).items():
            setattr(note, name, value)
        return note


def assumed(kind: str, wording: Wording, **remedy: object) -> Note:
    """A note on what was assumed. The keywords are its remedy."""
    names: list[str] = []

    def slot(name: str) -> str:
        names.append(name)
        return f"\0{len(names) - 1}\0"

    text = wording if isinstance(wording, str) else wording(slot)
    return Note()._as(text, kind=kind, remedy=remedy, _template=text, _names=tuple(names)).renamed({})


def doubt(kind: str, wording: Wording, **remedy: object) -> Note:
    """A note that the input was probably meant otherwise. The keywords are its remedy."""
    note = assumed(kind, wording, **remedy)
    note.level = "doubtful"
    return note


def as_notes(texts: Iterable[str]) -> tuple[Note, ...]:
    return tuple(text if isinstance(text, Note) else Note(text) for text in texts)


def doubts_among(notes: Iterable[Note]) -> list[Note]:
    return [note for note in notes if note.level == "doubtful"]


class Notes(list[Note]):
    """A list of notes that can make them too."""

    def assume(self, kind: str, wording: Wording, **remedy: object) -> None:
        self.append(assumed(kind, wording, **remedy))

    def doubt(self, kind: str, wording: Wording, **remedy: object) -> None:
        self.append(doubt(kind, wording, **remedy))
