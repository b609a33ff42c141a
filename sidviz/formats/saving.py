"""Writing a file whole or not at all."""

import errno
import os
import re
import secrets
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated

_DESCRIPTORS = re.compile(r"/dev/fd|/proc/.*/fd")


def save_as(path: str | os.PathLike[str], method: str, make: Callable[[], str | bytes]) -> None:
    """Write what ``make`` gives, for the public ``method`` of that name. Any failure is a GraphError."""
    if not isinstance(path, str | os.PathLike):
        raise GraphError(f"{method} takes the name of a file, not {type(path).__name__}.")
    content = make()
    try:
        save(os.fspath(path), content.encode("utf-8") if isinstance(content, str) else content)
    except OSError as error:
        raise GraphError(f"Cannot write {isolated(str(path))}: {error.strerror}.") from error


def save(path: str, data: bytes) -> None:
    """Writes a file whole: a failure leaves the old one. Pipes and devices are written directly."""
    if _is_stream(path):
        try:
            with open(path, "wb") as stream:
                stream.write(data)
        except OSError as error:
            if not is_closed_pipe(error):
                raise
    else:
        _replace(Path(os.path.realpath(path)), data)


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because its reader has gone. Windows reports that as EINVAL."""
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def _is_stream(path: str) -> bool:
    """Whether this is a pipe, a device or an open descriptor, whose reader would miss a new file."""
    if not os.path.exists(path):
        return False
    while not _DESCRIPTORS.fullmatch(folder := os.path.realpath(os.path.dirname(path))):
        if not os.path.islink(path):
            return not os.path.isfile(path)
        path = os.path.join(folder, os.readlink(path))
    return True


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".sidviz-{secrets.token_hex(8)}")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                _copy_access(target.stat(), draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())  # Some file systems only now admit that they are full.
        os.replace(draft, target)
    except OSError as error:
        # A writable file in a closed folder, or one mounted into a container, cannot be swapped for another.
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS):
            raise
        target.write_bytes(data)
    finally:
        with suppress(OSError):
            draft.unlink()


def _copy_access(old: os.stat_result, draft: Path) -> None:
    if sys.platform != "win32":
        for owner in (-1, old.st_uid):  # Anyone may keep a group of theirs; only root may keep the owner.
            with suppress(OSError):
                os.chown(draft, owner, old.st_gid)
    draft.chmod(stat.S_IMODE(old.st_mode))
