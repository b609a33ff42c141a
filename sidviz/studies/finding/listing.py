"""The runs of a study as names of files, however they were found, and the step from those to inputs."""

import os
import posixpath
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from itertools import islice

from sidviz.formats.reading import Reading
from sidviz.graph.notes import Note, assumed, doubt
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies.choices import MATRIX, ReadingChoice, applying, reading_of
from sidviz.studies.finding import leftovers, tables
from sidviz.studies.finding.families import braces_doubled
from sidviz.studies.finding.folders import Disk, Folder
from sidviz.studies.finding.patterns import EITHER, Located, Pattern, by_patterns
from sidviz.studies.finding.probes import Prober, alike
from sidviz.studies.finding.saving import MANIFEST, TABLE, Saved, is_manifest, restored
from sidviz.studies.finding.search import Search, Unsure
from sidviz.studies.finding.zips import ARCHIVE_NAME, check_no_other_archive
from sidviz.studies.inputs import Draw, File, Input
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import Options, Run

_MOST_LOOKED_AT = 200_000


@dataclass(frozen=True, eq=False)
class Listing:
    """The runs of a study by the names of their files, and how they were found."""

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
        """The results, with the notes on finding them and the weights of a saved study."""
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

        @cache
        def file(name: str, reading: Reading, is_shared: bool) -> File:
            made = self.folder.file(name, reading)
            made.shares_threshold = is_shared
            return made

        runs, plain = [], Reading()
        for true, estimate, labels, cells in self.located:
            own = applying(choices, labels) if choices else {}
            chosen = {**cells, **{column: each.value for column, each in own.items()}}
            ours, theirs = (reading_of(chosen, side) if chosen else plain for side in ("true", "estimate"))
            given: Input = file(estimate, theirs, False)
            if (place := chosen.get(MATRIX)) is not None and not theirs.lags:
                given = Draw(given, place, theirs)
            runs.append(Run(file(true, ours, shares_threshold(own)), given, labels, chosen))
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


def shares_threshold(choices: Mapping[str, ReadingChoice]) -> bool:
    """Whether the truth's threshold, among the choices that apply to a run, was given for both sides."""
    return "true_threshold" in choices and choices["true_threshold"].side == "both"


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
    table = tables.read_table(path, disk)
    return Listing(disk, table.runs, table.notes, table=path)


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
    found = [tables.read_table(name, folder) for name in listed]
    found.sort(key=lambda table: (table.is_output, -len(table.runs)))
    names = [name for name in names if name not in listed]
    if not found or (found[0].is_output and not prefers_output):
        try:
            plan = Search(names, probe).plan()
            notes = (*plan.notes, *leftovers.notes_on(names, plan.runs, probe))
            return Listing(folder, plan.runs, notes, (plan.true, plan.estimate))
        except Unsure:
            if not found:
                raise
    table, notes = found[0], found[0].notes
    if ignored := listing(each.name for each in found[1:] if not each.is_output):
        notes += (doubt("tables", f"The runs are those of {isolated(table.name)}, not of {ignored}."),)
    notes += tuple(leftovers.notes_on(names, table.runs, probe))
    return Listing(folder, table.runs, notes, table=table.name)


def of_patterns(folder: Folder, true: str, estimate: str) -> Listing:
    """The runs of two patterns. On disk, graphs that they leave out are sought near the estimates only."""
    probe = Prober(folder)
    runs, near = by_patterns(true, estimate, folder, probe), set[str]()
    for pattern in map(Pattern, estimate.split(EITHER)):
        depth = pattern.text.removeprefix(braces_doubled(pattern.folder)).lstrip("/").count("/") + 3
        below = folder.below(pattern.folder, depth) if folder.start else folder.below("")
        near.update(islice(below, _MOST_LOOKED_AT))
    notes = leftovers.notes_on(near, runs, probe)
    said = tuple(note for note in notes if note.kind == "left-out" or not folder.start)
    return Listing(folder, runs, said, (true, estimate))
