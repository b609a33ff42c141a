"""Slow work, in a thread beside the page, so that the page goes on answering and can end it."""

import threading
import time
import uuid
from collections.abc import Callable, Collection
from typing import Generic, Literal, TypeVar

from sidviz.graph.pacing import Progress

T = TypeVar("T")

Ending = Literal["finished", "stopped", "abandoned"]
"""Only the visitor stops work. It is abandoned when nobody is waiting for it."""

_UNWATCHED_SECONDS = 150.0  # Browsers let a hidden tab act only once a minute.


class _Ended(BaseException):
    """Unwinds the work from within its call to ``progress``."""


class Job(Generic[T]):
    """Work in a thread of its own.

    Starts at once. ``key`` stands for the inputs. The work can end only where it reports progress, and there
    it asks ``is_connected`` whether the visitor's tab is still open.
    """

    def __init__(
        self, key: object, compute: Callable[[Progress], T], is_connected: Callable[[], bool]
    ) -> None:
        self.key, self.id = key, uuid.uuid4().hex
        self.share = 0.0
        self.ending: Ending | None = None
        self._is_connected = is_connected
        self._error: Exception | None = None
        self._began = self._watched = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(compute,), daemon=True)
        self._thread.start()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def watch(self, seconds: float = 0.0) -> None:
        """Says that somebody is still waiting, and waits for at most that long."""
        self._watched = time.monotonic()
        self._thread.join(seconds)

    def end(self, ending: Ending) -> None:
        self.ending = self.ending or ending

    def result(self) -> T:
        """What a finished job returned. Raises what the work raised."""
        if self._error:
            raise self._error
        return self._value

    def _run(self, compute: Callable[[Progress], T]) -> None:
        try:
            self._value = compute(self._progress)
        except _Ended:
            return
        except Exception as error:
            self._error = error
        self.end("finished")

    def _progress(self, share: float) -> None:
        # A laptop that goes to sleep does not close its connection.
        if not self._is_connected() or time.monotonic() - self._watched > _UNWATCHED_SECONDS:
            self.end("abandoned")
        if self.ending:
            raise _Ended
        self.share = min(1.0, share)


class Jobs:
    """One visitor's latest job of each name."""

    def __init__(self, is_connected: Callable[[], bool]) -> None:
        self._is_connected = is_connected
        self.latest: dict[str, Job[object]] = {}
        self.on_screen: set[str] = set()
        """The names of those that the latest run of the page has asked for."""

    def start(self, name: str, key: object, compute: Callable[[Progress], object]) -> Job[object]:
        self.forget(name)
        job = self.latest[name] = Job(key, compute, self._is_connected)
        return job

    def is_running(self, name: str) -> bool:
        job = self.latest.get(name)
        return job is not None and job.ending is None

    def stop(self, name: str) -> None:
        if job := self.latest.get(name):
            job.end("stopped")

    def forget(self, name: str) -> None:
        """Ends a job, and drops its result."""
        if job := self.latest.pop(name, None):
            job.end("abandoned")

    def abandon(self, *, but: Collection[str] = ()) -> None:
        """Ends every job but those named."""
        for name, job in list(self.latest.items()):
            if name not in but:
                job.end("abandoned")
