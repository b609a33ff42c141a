"""The runs of a study as names of files, however they were found, and the step from those to inputs."""

import os
import posixpath
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import islice

from sidviz.formats.reading import Reading
from sidviz.graph.notes import Note, assumed, doubt
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies.choices import MATRIX, ReadingChoice, applying, reading_of
from sidviz.studies.finding import leftovers, tables
from sidviz.studies.finding.folders import Disk, Folder
from sidviz.studies.finding.patterns import EITHER, Located, Pattern, by_patterns
from sidviz.studies.finding.probes import Prober, alike
from sidviz.studies.finding.saved import MANIFEST, TABLE, Saved, is_manifest, restored
from sidviz.studies.finding.search import Search, Unsure
from sidviz.studies.finding.zips import ARCHIVE_NAME, check_no_other_archive
from sidviz.studies.inputs import Draw, File, Input
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import Options, Run

_MOST_LOOKED_AT = 200_000


@dataclass(frozen=True, eq=False)
class Listing:
    folder: Folder
    located: list[Located]
    notes: tuple[Note, ...] = ()
    patterns: tuple[str, str] | None = None
    table: str | None = None
    """The file that lists the runs, if one does."""
    saved: Saved | None = None

    def options(self, given: Options) -> Options:
        """The options that were given, and for the rest those of a saved study."""
        changed = {name: value for name, value in asdict(given).items() if value != getattr(Options(), name)}
        return replace(self.saved.options, **changed) if self.saved else given

    def completed(self, results: ScoredRuns) -> ScoredRuns:
        """Results with what is known of the study as a whole."""
        weights = self.saved.weights if self.saved and len(results) == len(self.located) else None
        return replace(results, notes=(*results.notes, *self.notes), weights=weights)

    @property
    def how_found(self) -> list[Note]:
        if not self.patterns:
            return [assumed("found", f"The runs are those listed in {isolated(self.table or '')}.")]
        true, estimate = map(isolated, self.patterns)
        return [assumed("found", f"The truths are {true}, and the estimates {estimate}.")]

    def runs(self, choices: Sequence[ReadingChoice] = ()) -> list[Run]:
        """The runs, each read as its own cells say and then as ``choices`` do."""
        files: dict[tuple[str, Reading, bool], File] = {}

        def file(name: str, reading: Reading, shares_threshold: bool = False) -> File:
            if (key := (name, reading, shares_threshold)) not in files:
                files[key] = self.folder.file(name, reading)
                files[key].shares_threshold = shares_threshold
            return files[key]

        runs, plain = [], Reading()
        for true, estimate, labels, cells in self.located:
            own = applying(choices, labels) if choices else {}
            chosen = {**cells, **{column: each.value for column, each in own.items()}}
            ours, theirs = (reading_of(chosen, side) if chosen else plain for side in ("true", "estimate"))
            is_shared = "true_threshold" in own and own["true_threshold"].side == "both"
            given: Input = file(estimate, theirs)
            if (place := chosen.get(MATRIX)) is not None and not theirs.lags:
                given = Draw(given, place, theirs)
            runs.append(Run(file(true, ours, is_shared), given, labels, chosen))
        return runs

    def overridden(self, choices: Sequence[ReadingChoice]) -> list[Note]:
        """A doubt if ``choices`` take the place of what the table says for some runs."""
        clashes = [
            column
            for run in self.located
            for column, choice in (applying(choices, run.labels) if run.chosen else {}).items()
            if run.chosen.get(column) not in (None, choice.value)
        ]
        count, columns = counted(len(clashes), "cell"), listing(dict.fromkeys(clashes))
        text = f"What was chosen here replaces {count} of the table, in {columns}."
        return [doubt("overridden", text)] * bool(clashes)


def at_path(path: str) -> Listing:
    """The runs of a folder, a zip or a table on this machine."""
    disk, path = Disk(), os.path.expanduser(path).replace(os.sep, "/")
    if os.path.isdir(path):
        return in_folder(disk, "" if posixpath.normpath(path) == "." else path, prefers_output=False)
    head = disk.read(path, 300) if os.path.isfile(path) else b""
    check_no_other_archive(path, head)
    if ARCHIVE_NAME.search(path) or head.startswith(b"PK"):
        archive = disk.open_zip(path)
        # A saved study keeps the names that its files had. Those of another zip can be copied into a pattern.
        return in_folder(archive) if archive.exists(MANIFEST) else in_folder(disk, path)
    return of_table(disk, path)


def in_folder(folder: Folder, top: str = "", *, prefers_output: bool = True) -> Listing:
    """The runs that a table among the files lists, or else those that a search finds.

    Without ``prefers_output``, the CSV of an earlier study is the last resort, as runs may have been added.
    """
    names, probe = list(folder.below(top)), Prober(folder)
    prefix = f"{top.rstrip('/')}/" if top else ""
    if folder.exists(prefix + MANIFEST) and is_manifest(data := folder.read(prefix + MANIFEST)):
        saved = restored(data, tables.read_table(prefix + TABLE, folder, as_text=True).runs)
        return Listing(folder, saved.located, saved.notes, table=prefix + TABLE, saved=saved)
    listed = [kind[0] for kind in alike(names) if tables.is_table(kind[0], folder)]
    found = sorted(
        ((tables.read_table(name, folder), name) for name in listed),
        key=lambda each: (each[0].is_output, -len(each[0].runs)),
    )
    names = [name for name in names if name not in listed]
    if not found or (found[0][0].is_output and not prefers_output):
        try:
            plan = Search(names, probe).plan()
            notes = (*plan.notes, *leftovers.notes_on(names, plan.runs, probe))
            return Listing(folder, plan.runs, notes, (plan.true, plan.estimate))
        except Unsure:
            if not found:
                raise
    (table, name), *others = found
    if ignored := [other for each, other in others if not each.is_output]:
        table.notes.append(
            doubt("tables", f"The runs are those of {isolated(name)}, not of {listing(ignored)}.")
        )
    return Listing(
        folder, table.runs, (*table.notes, *leftovers.notes_on(names, table.runs, probe)), table=name
    )


def of_table(folder: Folder, name: str) -> Listing:
    table = tables.read_table(name, folder)
    return Listing(folder, table.runs, tuple(table.notes), table=name)


def of_patterns(folder: Folder, true: str, estimate: str) -> Listing:
    """The runs of two patterns. On disk, graphs that they leave out are sought near the estimates only."""
    probe = Prober(folder)
    runs, near = by_patterns(true, estimate, folder, probe), set[str]()
    for pattern in map(Pattern, estimate.split(EITHER)):
        depth = pattern.text.removeprefix(pattern.folder).lstrip("/").count("/") + 3
        below = folder.below(pattern.folder, depth) if folder.start else folder.below("")
        near.update(islice(below, _MOST_LOOKED_AT))
    notes = [
        note for note in leftovers.notes_on(near, runs, probe) if note.kind == "left-out" or not folder.start
    ]
    return Listing(folder, runs, tuple(notes), (true, estimate))
