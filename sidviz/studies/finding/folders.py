"""Where the files of a study are: on this machine, perhaps inside a zip, or among a visitor's uploads."""

import glob
import os
import posixpath
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase

from sidviz.formats.common.found import MAX_BYTES, TooLarge
from sidviz.formats.reader import CannotOpen, file_bytes
from sidviz.formats.reading import Reading
from sidviz.graph import MAX_NODES, GraphError
from sidviz.graph.phrases import isolated
from sidviz.studies.finding.zips import ARCHIVE_NAME, Zip, plain_path
from sidviz.studies.inputs import File

MAX_FILES = 100_000
MAX_UNPACKED = 1 << 30
_LITTER = re.compile(
    r"(?:^|/)(?:\.[^/.]|~\$|(?:__MACOSX|__pycache__|node_modules|site-packages)(?:/|$)"
    r"|(?i:thumbs\.db|desktop\.ini)$)"
)
"""What operating systems and tools leave in a folder."""
_Uploaded = bytes | tuple[Zip, str]
"""A file's content, or the zip that it is in and its path there."""


class Folder(ABC):
    """Files by their paths, with forward slashes."""

    start = ""
    """The absolute path from which those start, if there is one."""
    max_nodes = MAX_NODES
    size = 0
    """The bytes that it holds in memory."""

    @abstractmethod
    def below(self, folder: str, depth: int = 100) -> Iterable[str]:
        """The files in a folder, down to that many levels, without litter."""

    @abstractmethod
    def exists(self, name: str) -> bool: ...

    @abstractmethod
    def read(self, name: str, size: int = MAX_BYTES + 1) -> bytes:
        """The content of a file, or its first ``size`` bytes."""

    def matching(self, wildcards: str) -> Iterable[str]:
        """The files that may match a shell's pattern, and perhaps others."""
        return self.below(posixpath.dirname(re.split(r"[*\[]", wildcards)[0]))

    def file(self, name: str, reading: Reading) -> File:
        """A run's input. What is wrong with one file comes up when that run is scored."""
        try:
            return File(name, reading, self.read(name) if self.exists(name) else None, self.max_nodes)
        except TooLarge:
            return File(name, reading, bytes(MAX_BYTES + 1))


class Disk(Folder):
    """This machine's files, from the current folder. A path may lead into a zip: ``runs.zip/pc.csv``."""

    def __init__(self) -> None:
        self.start, self._zips = os.getcwd(), dict[str, Uploads | None]()

    def below(self, folder: str, depth: int = 100) -> Iterable[str]:
        prefix = f"{folder.rstrip('/')}/" if folder else ""
        if inside := self._in_zip(prefix):
            archive, path = inside
            return [prefix.removesuffix(path) + name for name in archive.below(path, depth)]
        return self._walk(prefix, depth, set())

    def matching(self, wildcards: str) -> Iterable[str]:
        if self._in_zip(wildcards):
            return (name for name in super().matching(wildcards) if fnmatchcase(name, wildcards))
        return filter(os.path.isfile, (name.replace(os.sep, "/") for name in glob.iglob(wildcards)))

    def exists(self, name: str) -> bool:
        inside = self._in_zip(name)
        return inside[0].exists(inside[1]) if inside else os.path.isfile(name)

    def read(self, name: str, size: int = MAX_BYTES + 1) -> bytes:
        if inside := self._in_zip(name):
            return inside[0].read(inside[1], size)
        if size > MAX_BYTES:
            return file_bytes(name)
        try:
            with open(name, "rb") as file:
                return file.read(size)
        except OSError as error:
            raise CannotOpen(f"Cannot open {isolated(name)}: {error.strerror}.") from None

    def file(self, name: str, reading: Reading) -> File:
        if self._in_zip(name):
            return super().file(name, reading)
        return File(name, reading, os.path.join(self.start, name))

    def open_zip(self, path: str) -> "Uploads":
        if (archive := self._zips.get(path)) is None:
            self.read(path, 1)  # It says why a file cannot be opened.
            archive = self._zips[path] = Uploads(_files_in(Zip(path, path)))
        return archive

    def _in_zip(self, name: str) -> "tuple[Uploads, str] | None":
        """The zip that a path leads into, and the rest of the path."""
        if not self._zips and ".zip/" not in name.lower():
            return None
        for slash in re.finditer("/", name):
            path = name[: slash.start()]
            if path not in self._zips and path.lower().endswith(".zip"):
                self._zips[path] = self.open_zip(path) if os.path.isfile(path) else None
            if archive := self._zips.get(path):
                return archive, name[slash.end() :]
        return None

    def _walk(self, prefix: str, depth: int, above: set[str]) -> Iterator[str]:
        """The files below a folder. ``above`` holds those that links have led to, so that circles end."""
        try:
            entries = [entry for entry in os.scandir(prefix or ".") if not _LITTER.search(entry.name)]
        except OSError:
            return
        for entry in entries:
            if os.path.isfile(entry) if entry.is_symlink() else entry.is_file():
                yield prefix + entry.name
            elif depth > 1 and not entry.is_symlink():
                yield from self._walk(f"{prefix}{entry.name}/", depth - 1, above)
            elif depth > 1:
                target, here = os.path.realpath(entry), os.path.realpath(prefix or ".")
                if target not in above and not (here + os.sep).startswith(target + os.sep):
                    yield from self._walk(f"{prefix}{entry.name}/", depth - 1, above | {target})


class Uploads(Folder):
    """Files that were handed over. No name is ever looked up on the server."""

    def __init__(self, files: dict[str, _Uploaded], max_nodes: int = MAX_NODES) -> None:
        """The folder that all files are in is left out of their names."""
        kept = {name: each for name, each in files.items() if not _LITTER.search(name)}
        top = posixpath.commonprefix(list(kept)).rpartition("/")
        self._files = {name.removeprefix(top[0] + top[1]): each for name, each in kept.items()}
        self.max_nodes, self.size = max_nodes, sum(map(_size, self._files.values()))

    @classmethod
    def of(cls, uploads: Iterable[tuple[str, bytes]], max_nodes: int = MAX_NODES) -> "Uploads":
        """Loose files and the content of zips, within the app's limits. An archive in a folder stays shut."""
        files: dict[str, _Uploaded] = {}
        size = 0
        for name, data in uploads:
            members: dict[str, _Uploaded] = {plain_path(name): data}
            if ARCHIVE_NAME.search(name) and "/" not in plain_path(name):
                archive = Zip(name, data)
                members = _files_in(archive)
                size += sum(entry.file_size for entry in archive.entries.values()) - len(data)
            if twice := [path for path in members if path in files and not _LITTER.search(path)]:
                raise GraphError(
                    f"Two files are called {isolated(twice[0])}. Drop them in their folders, or as one zip."
                )
            files |= members
            size += len(data)
            if len(files) > MAX_FILES or size > MAX_UNPACKED:
                raise GraphError(
                    f"These are {len(files):,} files of {size / 2**20:,.0f} MB, unpacked. The app takes "
                    f"{MAX_FILES:,} files and {MAX_UNPACKED >> 30} GB. “sidviz study” has no limit."
                )
        return cls(files, max_nodes)

    def below(self, folder: str, depth: int = 100) -> Iterable[str]:
        prefix = f"{folder.rstrip('/')}/" if folder else ""
        return [n for n in self._files if n.startswith(prefix) and n.count("/", len(prefix)) < depth]

    def exists(self, name: str) -> bool:
        return self._key(name) in self._files

    def read(self, name: str, size: int = MAX_BYTES + 1) -> bytes:
        if (file := self._files.get(self._key(name))) is None:
            raise CannotOpen(f"There is no file {isolated(name)}.")
        return file[:size] if isinstance(file, bytes) else file[0].read(file[1], size)

    def _key(self, name: str) -> str:
        return name if name in self._files else unicodedata.normalize("NFC", posixpath.normpath(name))


def _files_in(archive: Zip) -> dict[str, _Uploaded]:
    return {path: (archive, path) for path in archive.entries}


def _size(file: _Uploaded) -> int:
    """The bytes of a file. One in a zip counts both packed and unpacked."""
    if isinstance(file, bytes):
        return len(file)
    entry = file[0].entries[file[1]]
    return entry.file_size + entry.compress_size
