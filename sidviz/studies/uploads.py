"""The files of a study as a visitor hands them over: loose, as a folder, or in zips."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Mapping, Sequence

from sidviz.formats.reading import Reading
from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated
from sidviz.studies.inputs import Absent, File
from sidviz.studies.patterns import Located
from sidviz.studies.runs import Run

MAX_RUNS = 50_000
MAX_FILES = 2 * MAX_RUNS
MAX_UNPACKED = 1 << 30
_Member = bytes | tuple[zipfile.ZipFile, zipfile.ZipInfo]
_TABLE = re.compile(rb"(?=[^\n]*\btrue\b)(?=[^\n]*\bestimate\b)", re.IGNORECASE)


def unpacked(uploads: Iterable[tuple[str, bytes]]) -> dict[str, bytes]:
    """By name, without the folder that they all are in. Limits are checked before anything is unpacked."""
    members: dict[str, _Member] = {}
    size, name = 0, ""
    try:
        for name, data in uploads:
            archive = zipfile.ZipFile(io.BytesIO(data)) if name.lower().endswith(".zip") else None
            entries = [entry for entry in archive.infolist() if not entry.is_dir()] if archive else []
            size += sum(entry.file_size for entry in entries) if archive else len(data)
            _check_limits(len(members) + len(entries), size)
            listed: list[tuple[str, _Member]] = [(name, data)]
            if archive:
                listed = [(entry.filename, (archive, entry)) for entry in entries]
            for path, member in listed:
                path = path.replace("\\", "/").removeprefix("./").lstrip("/")
                if path in members:
                    raise GraphError(
                        f"Two files are called {isolated(path)}. Drop them in their folders, or as one zip."
                    )
                if not re.search(r"(?:^|/)(?:\.|__MACOSX/)", path):
                    members[path] = member
        files = {
            path: each if isinstance(each, bytes) else each[0].read(each[1]) for path, each in members.items()
        }
    except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError, OSError) as error:
        raise GraphError(f"{isolated(name)} cannot be unpacked: {isolated(str(error)[:120])}.") from None
    while len(tops := {"".join(path.partition("/")[:2]) for path in files}) == 1 and "/" in (
        top := min(tops)
    ):
        files = {path.removeprefix(top): data for path, data in files.items()}
    return files


def table_among(files: Mapping[str, bytes]) -> str | None:
    """The name of a table of runs, if there is one."""
    return next(
        (
            name
            for name, data in files.items()
            if name.endswith((".csv", ".tsv")) and _TABLE.match(data[:2000])
        ),
        None,
    )


def runs_in(
    files: Mapping[str, bytes], located: Sequence[Located], true: Reading, estimate: Reading
) -> list[Run]:
    if len(located) > MAX_RUNS:
        raise GraphError(
            f"That makes {len(located):,} runs, and the app takes {MAX_RUNS:,}. “sidviz study” has no limit."
        )

    def given(name: str, reading: Reading) -> File | Absent:
        return File(name, reading, files[name]) if name in files else Absent(name)

    return [Run(given(each.true, true), given(each.estimate, estimate), each.labels) for each in located]


def _check_limits(count: int, size: int) -> None:
    if count > MAX_FILES or size > MAX_UNPACKED:
        raise GraphError(
            f"These are {count:,} files of {size / 2**20:,.0f} MB, unpacked. The app takes "
            f"{MAX_FILES:,} files and {MAX_UNPACKED >> 30} GB. “sidviz study” has no limit."
        )
