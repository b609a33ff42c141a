"""What the command prints: results, tables, progress and messages."""

import os
import shlex
import sys
import time
import unicodedata
from collections.abc import Callable, Mapping
from typing import TextIO

from sidviz.formats.common.found import OtherEdges
from sidviz.formats.lagged.choice import NeedsLags
from sidviz.graph import GraphError
from sidviz.graph.matching.nodes import NoCommonNames
from sidviz.graph.notes import Note
from sidviz.graph.phrases import isolated
from sidviz.studies.runs import OUT_OF_MEMORY, Row

_FLAG_HINTS: dict[type, str] = {
    OtherEdges: " Use --other-edges drop or --other-edges undirected.",
    NeedsLags: " Use --lags nodes or --lags merge.",
    NoCommonNames: " Use --match position or --pair ESTIMATE_NAME=TRUE_NAME.",
}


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

    def write(self, content: str | bytes) -> None:
        self._failure = self._failure or _send(sys.stdout, content)

    def complain(self, text: str) -> None:
        _send(sys.stderr, f"sidviz: {text}\n")

    def check(self) -> None:
        """Raises if output went missing. A reader that has seen enough, as ``head`` has, is no fault."""
        self.write("")
        if self._failure and not isinstance(self._failure, BrokenPipeError):
            raise GraphError(f"Cannot write to standard output: {self._failure.strerror}.")


def _send(stream: TextIO | None, content: str | bytes) -> OSError | None:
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
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    return str(error) + flag_hint(type(error))


def flag_hint(kind: type) -> str:
    return _FLAG_HINTS.get(kind, "")


def remedy_flags(note: Note) -> str:
    """The flags that would settle a doubt, to follow its words."""
    words: list[str] = []
    for name, value in note.remedy.items() if note.level == "doubtful" else ():
        if isinstance(value, Mapping):
            words += (word for pair in value.items() for word in ("--pair", "=".join(pair)))
        elif name in ("threshold", "match", "lags"):
            words += f"--{name}", str(value)
        else:
            words += f"--{'true' if note.side == 'truth' else 'estimate'}-{name}", str(value)
    return f" Try {shlex.join(words)}" if words else ""


def text_table(rows: list[Row]) -> str:
    cells = [list(rows[0]), *([isolated(str(value)) for value in row.values()] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*cells)]
    padded = ([cell + " " * (width - _width(cell)) for cell, width in zip(line, widths)] for line in cells)
    return "".join("  ".join(line).rstrip() + "\n" for line in padded)


def _width(text: str) -> int:
    """In a terminal, isolates and combining accents take no column and Chinese characters take two."""
    visible = [letter for letter in text if unicodedata.category(letter) not in ("Cf", "Mn")]
    return len(visible) + sum(unicodedata.east_asian_width(letter) in ("W", "F") for letter in visible)


def progress() -> Callable[[float], None]:
    """On a terminal, shows a percentage once the work has taken half a second."""
    start = time.monotonic()

    def show(share: float) -> None:
        if sys.stderr and sys.stderr.isatty() and time.monotonic() - start > 0.5:
            _send(sys.stderr, f"{share:4.0%}\r")

    return show
