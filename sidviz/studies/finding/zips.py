"""Zips as Finder, PowerShell and Info-ZIP write them. One that cannot be read is refused by its cause."""

import io
import re
import struct
import unicodedata
import weakref
import zipfile
from contextlib import suppress
from typing import IO

from sidviz.formats.common.found import MAX_BYTES, check_unpacked
from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated

_UTF8_FLAG, _LOCKED_FLAG = 0x800, 0x1
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_OTHER_ARCHIVES = {
    rb"\x1f\x8b": "a tar.gz or gzip archive",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "a compressed tar archive",
    rb".{257}ustar": "a tar archive",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"Rar!\x1a": "a RAR archive",
}
ARCHIVE_NAME = re.compile(r"\.(?:zip|tar|tgz|tar\.\w+|7z|rar)$", re.IGNORECASE)


class BadZip(GraphError):
    """A zip cannot be read. Unlike a file that holds no graph, this ends the search for runs."""


def check_no_other_archive(name: str, head: bytes) -> None:
    """Refuse a file whose first bytes are those of a tar, 7-Zip or RAR archive."""
    for magic, what in _OTHER_ARCHIVES.items():
        if re.match(magic, head, re.DOTALL):
            raise BadZip(f"{isolated(name)} is {what}, which is not opened. Unpack it, or make a zip of it.")


class Zip:
    """The files of a zip, by paths with forward slashes. Each is unpacked when it is asked for."""

    def __init__(self, name: str, source: bytes | str) -> None:
        """``source`` is the content or a path."""
        self.name = name
        stream: IO[bytes] = io.BytesIO(source) if isinstance(source, bytes) else open(source, "rb")  # noqa: SIM115
        weakref.finalize(self, stream.close)
        check_no_other_archive(name, head := stream.read(300))
        try:
            self._zip = zipfile.ZipFile(stream)
        except Exception:  # zipfile reports damage with errors of every kind.
            if not head.startswith(b"PK"):
                raise BadZip(f"{isolated(name)} is no zip, though it is called one.") from None
            raise self._damaged("its list of files is broken or cut off") from None
        entries = self._zip.infolist()
        if _declared_count(stream) not in (len(entries) % 0x10000, 0xFFFF):
            raise self._damaged("its list of files is broken")
        self.entries = {path: entry for entry in entries if not (path := _path_of(entry)).endswith("/")}
        for entry in entries:
            self._check(entry)

    def read(self, path: str, size: int) -> bytes:
        """The first ``size`` bytes of a file."""
        if size > MAX_BYTES:
            check_unpacked(self.entries[path].file_size)
        try:
            with self._zip.open(self.entries[path]) as file:
                return file.read(size)
        except Exception:
            raise self._damaged(f"{isolated(path)} cannot be unpacked") from None

    def _check(self, entry: zipfile.ZipInfo) -> None:
        """Refuses a zip whose entries are damaged.

        Opening a file compares its two headers. A damaged name would otherwise lose a run in silence.
        """
        if entry.flag_bits & _LOCKED_FLAG:
            raise BadZip(f"{isolated(self.name)} is locked with a password. Make a zip without one.")
        if entry.compress_type not in _METHODS:
            how = "Deflate64" if entry.compress_type == 9 else f"method {entry.compress_type}"
            raise BadZip(f"{isolated(self.name)} is packed with {how}, which is not read. Unpack it first.")
        try:
            self._zip.open(entry).close()
        except Exception:
            raise self._damaged(f"the header of {isolated(_path_of(entry))} is broken") from None

    def _damaged(self, how: str) -> BadZip:
        return BadZip(f"{isolated(self.name)} is damaged: {how}. Make or download it again.")


def _path_of(entry: zipfile.ZipInfo) -> str:
    """The path of an entry. Info-ZIP writes UTF-8 without saying so, and PowerShell backslashes."""
    path = entry.filename
    if not entry.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            path = path.encode("cp437").decode("utf-8")
    return plain_path(path)


def plain_path(path: str) -> str:
    """A path with forward slashes and composed accents, and without a leading ``/``, ``./`` or ``../``."""
    return re.sub(r"\A(?:\.{0,2}/)+", "", unicodedata.normalize("NFC", path.replace("\\", "/"))) or "/"


def _declared_count(stream: IO[bytes]) -> int:
    """How many entries the end of the zip says that it has."""
    stream.seek(max(0, stream.seek(0, io.SEEK_END) - 66_000))
    end = stream.read().rpartition(b"PK\x05\x06")[2]
    return struct.unpack_from("<H", end, 6)[0] if len(end) >= 8 else 0xFFFF
