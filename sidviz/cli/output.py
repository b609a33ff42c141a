"""What the command prints: results, tables, progress and messages."""

import os
import shlex
import sys
import time
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import TextIO

from sidviz.formats.reading import spelled
from sidviz.formats.saving import is_closed_pipe
from sidviz.graph import GraphError
from sidviz.graph.matching.nodes import NoCommonNames
from sidviz.graph.notes import Note
from sidviz.graph.phrases import isolated
from sidviz.studies.runs import OUT_OF_MEMORY

_FOR_BOTH_SIDES = ("match", "lags", "other_edges")


class Console:
    """Standard output and error. Losing either interrupts nothing, so requested files still get written."""

    def __init__(self) -> None:
        self._failure: OSError | None = None
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                # Windows would write a file or a pipe in its code page. A console may lack arrows and names.
                is_free = not (stream.isatty() or os.environ.get("PYTHONIOENCODING"))
                stream.reconfigure(encoding="utf-8" if is_free else None, errors="backslashreplace")

    @property
    def is_lost(self) -> bool:
        return self._failure is not None

    @property
    def is_one_terminal(self) -> bool:
        """Whether both streams show in the same place, so that nothing need be said on both."""
        return all(stream and stream.isatty() for stream in (sys.stdout, sys.stderr))

    def write(self, content: str | bytes) -> None:
        self._failure = self._failure or _send(sys.stdout, content)

    def complain(self, text: str) -> None:
        _send(sys.stderr, f"sidviz: {text}\n")

    def check(self) -> None:
        """Raises if output went missing. A reader that has seen enough, as ``head`` has, is no fault."""
        self.write("")
        if self._failure and not is_closed_pipe(self._failure):
            raise GraphError(f"Cannot write to standard output: {self._failure.strerror}.")


def _send(stream: TextIO | None, content: str | bytes) -> OSError | None:
    """Write to a stream. Gives the error if that fails."""
    if stream is None:  # The command was started with this stream closed.
        return None
    try:
        if isinstance(content, bytes):
            stream.buffer.write(content)
        elif content:
            stream.write(content)
        stream.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would report the same failure in its own words.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        return error
    return None


def message(error: GraphError | MemoryError) -> str:
    """An error's words, and the flags that would mend it."""
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    flags = advice(error.remedies, "true" if error.side == "truth" else "estimate", verb="Use")
    pairing = " or --pair ESTIMATE_NAME=TRUE_NAME" * isinstance(error, NoCommonNames)
    return f"{error}{flags}{pairing}{'.' * bool(flags)}"


def remedy_flags(note: Note) -> str:
    """The flags that would settle a doubt, or hide missing nodes, to follow its words."""
    is_offered = note.remedy and (note.level == "doubtful" or "hide_missing" in note.remedy)
    return advice([note.remedy] if is_offered else [], "true" if note.side == "truth" else "estimate")


def advice(remedies: Sequence[Mapping[str, object]], side: str, scope: str = "", verb: str = "Try") -> str:
    """Remedies as flags, of which any one will do. ``scope`` is a label's value with its colon."""
    if any("hide_missing" in remedy for remedy in remedies):
        return " If they were not measured, add --hide-missing"
    flags = [
        shlex.join(word for choice in each.items() for word in _flag(*choice, side, scope))
        for each in remedies
    ]
    instead = " in place of --threshold" * any("estimate_threshold" in remedy for remedy in remedies)
    return f" {verb} {' or '.join(flags)}{instead}" if flags else ""


def _flag(name: str, value: object, side: str, scope: str) -> list[str]:
    if name == "match" and isinstance(value, Mapping):
        return [word for pair in value.items() for word in ("--pair", "=".join(pair))]
    flag = name if name in _FOR_BOTH_SIDES or name.startswith("estimate_") else f"{side}_{name}"
    return [f"--{flag.replace('_', '-')}", f"{scope}{spelled(value)}"]


def text_table(rows: Sequence[Mapping[str, object]]) -> str:
    cells = [list(rows[0]), *([isolated(str(value)) for value in row.values()] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*cells)]
    padded = ([cell + " " * (width - _width(cell)) for cell, width in zip(line, widths)] for line in cells)
    return "".join("  ".join(line).rstrip() + "\n" for line in padded)


def _width(text: str) -> int:
    """The columns that a text takes.

    In a terminal, isolates and combining accents take no column and Chinese characters take two.
    """
    visible = [letter for letter in text if unicodedata.category(letter) not in ("Cf", "Mn")]
    return len(visible) + sum(unicodedata.east_asian_width(letter) in ("W", "F") for letter in visible)


def progress() -> Callable[[float], None]:
    """On a terminal, shows a percentage once the work has taken half a second."""
    start = time.monotonic()

    def show(share: float) -> None:
        if sys.stderr and sys.stderr.isatty() and time.monotonic() - start > 0.5:
            _send(sys.stderr, f"{share:4.0%}\r")

    return show
