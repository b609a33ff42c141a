"""One visitor's study: the files that they handed over, and all that they have chosen about them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from sidviz.board.state.distances import MAX_NODES
from sidviz.graph import GraphError
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted
from sidviz.studies.choices import ReadingChoice, Scope
from sidviz.studies.finding.folders import Folder, Uploads
from sidviz.studies.finding.listing import Listing, in_folder, of_patterns
from sidviz.studies.finding.search import Unsure
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import Options
from sidviz.studies.scoring import Scoring
from sidviz.ui.common.visitor import OpenedStudy

MAX_RUNS = 50_000
_BYTES_PER_RUN = 4000


@dataclass(eq=False)
class Desk:
    """A study's files, the choices on how to read them, and the runs as last scored."""

    title: str
    folder: Folder
    listing: Listing | Unsure
    """The runs, or why they could not be told from the files."""
    choices: tuple[ReadingChoice, ...] = ()
    options: Options = field(default_factory=lambda: Options(pairs_are_optional=True))
    _scored: tuple[object, ScoredRuns] | None = None

    @classmethod
    def of(cls, title: str, folder: Uploads) -> "Desk":
        try:
            found = in_folder(folder)
            return cls(title, folder, found, options=found.options(Options(pairs_are_optional=True)))
        except Unsure as unsure:
            if not unsure.lines:
                raise
            return cls(title, folder, unsure)

    def choose(self, side: str, scope: Scope | None, choices: Mapping[str, Any]) -> None:
        """Change how one side is read, for some runs or for all. Also takes the remedy of a doubt."""
        for name, value in choices.items():
            if name == "hide_missing" or (name == "match" and isinstance(value, Mapping)):
                self.options = replace(self.options, **{name: value})
                continue
            own = "estimate" if name == "match" else side
            others = (old for old in self.choices if (old.side, old.name, old.scope) != (own, name, scope))
            self.choices = (*others, ReadingChoice(own, name, value, scope))

    @classmethod
    def of_command(cls, study: OpenedStudy) -> "Desk":
        """A visitor's own copy of what ``sidviz study --open`` scored."""
        desk = cls("A study", study.listing.folder, study.listing, study.choices, study.results.options)
        desk._scored = desk.inputs, study.results
        return desk

    @property
    def size(self) -> int:
        """About how many bytes it takes: its files as they came and unpacked, and its rows."""
        return self.folder.size + _BYTES_PER_RUN * (len(self._scored[1]) if self._scored else 0)

    @property
    def inputs(self) -> object:
        """All that the results depend on."""
        return self.listing, self.choices, self.options

    @property
    def results(self) -> ScoredRuns | None:
        """The scored runs for the present choices, if they have been worked out."""
        return self._scored[1] if self._scored and self._scored[0] == self.inputs else None

    def score(self, progress: Progress) -> ScoredRuns:
        inputs, listing, choices, options = self.inputs, self.listing, self.choices, self.options
        assert isinstance(listing, Listing)
        if (count := len(listing.located)) > MAX_RUNS:
            raise GraphError(
                f"That makes {count:,} runs, and the app takes {MAX_RUNS:,}. “sidviz study” has no limit."
            )
        results = listing.completed(Scoring(listing.runs(choices), options, adds_fair_shd=True).run(progress))
        self._scored = inputs, results
        return results


@dataclass(eq=False)
class Visit:
    """What one tab has on the Studies page."""

    desk: Desk | None = None
    given: Desk | None = None
    """The study that the server was started with. Its patterns cannot be changed, as they reach the disk."""
    ticket: str | None = None
    """The key under which the server keeps the study. None until the tab has said if it holds one."""
    loss: str = ""
    """A message that the study which the tab had before a reload is gone."""
    refusal: str = ""
    """Why the last thing that the visitor tried did not happen."""
    uploads: int = 0
    """How many there have been. It is part of the uploaders' keys, since a new key empties an uploader."""

    def take(self, files: Sequence[tuple[str, bytes]]) -> None:
        tops = {name.partition("/")[0] for name, _ in files}
        title = min(tops) if len(tops) == 1 else counted(len(files), "file")
        with self._trying():
            self.desk, self.loss = Desk.of(title, Uploads.of(files, MAX_NODES)), ""
        self.uploads += 1

    def use_patterns(self, true: str, estimate: str) -> None:
        with self._trying():
            if self.desk:
                self.desk.listing = of_patterns(self.desk.folder, true.strip(), estimate.strip())

    @contextmanager
    def _trying(self) -> Iterator[None]:
        """Keeps the reason if the block's change to the study is refused."""
        self.refusal = ""
        try:
            yield
        except GraphError as error:
            self.refusal = str(error)
