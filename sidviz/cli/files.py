"""The files that the command writes, and which of them it may replace.

``--csv`` takes an optional name, so in ``compare truth --csv a b`` it takes the first estimate. Such a slip
must not cost the file.
"""

import errno
import os
import re
import stat
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from sidviz.cli.output import Console
from sidviz.formats.common.found import TooLarge
from sidviz.formats.reader import file_bytes, scan
from sidviz.formats.saving import save
from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated

# How the CSV of compare, those of an experiment and a study, a report and a page begin, in every release.
_OWN_OUTPUT = re.compile(
    rb"estimate,kind,sid_lower,sid_upper,|seed,nodes,(?:density|samples),run,"
    rb"|[^\n]*true,estimate,kind,node_count,sid_lower,"
    rb"|<!doctype html>.*(?:<title>SID report</title>|<meta name=generator content=sidviz page>)",
    re.DOTALL,
)


def check(
    outputs: Mapping[str, str | None], inputs: Sequence[str] = (), formats: Sequence[str | None] = ()
) -> None:
    """Refuses, before any work, the outputs (by flag) that would destroy something or cannot be written."""
    taken = {_identity(path): f"the input {isolated(path)}" for path in inputs}
    for flag, path in outputs.items():
        if not path or path == "-":
            continue
        with _reporting(path):
            _check_writable(path)
            if os.path.exists(path) and not os.path.isfile(path):
                continue  # A pipe or a device holds nothing to lose.
            victim = taken.get(_identity(path))
            if not _is_standard_output(path):
                victim = victim or _graph_in(path, formats)
                taken[_identity(path)] = f"{isolated(path)}, the file of {flag}"
        if victim:
            raise GraphError(f"{flag} would write over {victim}. Put another file name right after {flag}.")


def write(path: str, text: str | bytes, console: Console) -> None:
    if path == "-":
        console.write(text)
        return
    with _reporting(path):
        data = text if isinstance(text, bytes) else text.replace("\n", os.linesep).encode("utf-8")
        if _is_standard_output(path):
            console.write(data)
        else:
            save(path, data)


@contextmanager
def _reporting(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise GraphError(f"Cannot write {isolated(path)}: {error.strerror}.") from None
    except UnicodeEncodeError:
        raise GraphError(
            f"Cannot write {isolated(path)}: the name of an input file is not UTF-8. Rename that file."
        ) from None


def _identity(path: str) -> tuple[int, int] | str:
    """The same for every link to a file and every spelling of its path."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


def _check_writable(path: str) -> None:
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        target = Path(os.path.realpath(path))
        if target.exists():  # As with missing/../a.csv, which must not become a way around the checks.
            raise
        tempfile.TemporaryFile(dir=target.parent).close()
        return
    if stat.S_ISDIR(mode):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if not os.access(path, os.W_OK) and not _is_standard_output(path):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))


def _graph_in(path: str, formats: Sequence[str | None]) -> str | None:
    """What would be lost with this file, in words, if that is a graph."""
    if not os.access(path, os.R_OK):
        return None
    with open(path, "rb") as file:
        if _OWN_OUTPUT.match(file.read(4096).replace(b'"', b"")):
            return None
    from sidviz.board.storage import is_saved  # Slow to load, so only where the file is not our own.

    for format in dict.fromkeys([None, *formats]):
        try:
            data = file_bytes(path)
            if is_saved(data) or scan(data, format).has_edges:
                return f"{isolated(path)}, which holds a graph"
        except TooLarge:
            return f"{isolated(path)}, which is too large to check for a graph"
        except GraphError:
            continue
    return None


def _is_standard_output(path: str) -> bool:
    try:
        return sys.stdout is not None and os.path.samestat(os.stat(path), os.fstat(sys.stdout.fileno()))
    except OSError:
        return False
