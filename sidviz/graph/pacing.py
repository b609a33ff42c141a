"""Keeps a progress callback alive during long loops, however deep in the engine they run.

Only the outermost step knows what share of the work is done. The loops below it call :func:`pulse`, which
repeats that share now and then, so that the caller can stop the work by raising from the callback.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[float], None]
"""Told the share of the work that is done."""

_SECONDS_BETWEEN_PULSES = 0.2


def no_progress(share: float) -> None:
    """The :data:`Progress` for when nobody listens."""


class _Meter:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._share, self._told = progress, 0.0, monotonic()

    def report(self, share: float) -> None:
        self._share = max(self._share, share)
        self._progress(self._share)
        self._told = monotonic()

    def pulse(self) -> None:
        if monotonic() - self._told >= _SECONDS_BETWEEN_PULSES:
            self.report(self._share)


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)


@contextmanager
def reporting(progress: Progress | None) -> Iterator[Progress]:
    """Sends pulses to ``progress``, and gives the function to tell new shares to. Do not yield inside it."""
    if progress is None:
        yield no_progress
        return
    meter = _Meter(progress)
    token = _meter.set(meter)
    try:
        yield meter.report
    finally:
        _meter.reset(token)


def pulse() -> None:
    """Repeats the last share to the callback, if there is one and it has not been called for a while."""
    if meter := _meter.get():
        meter.pulse()


def paced(items: Iterable[Item]) -> Iterable[Item]:
    """The items, with a pulse before each. It costs nothing while nobody listens."""
    meter = _meter.get()
    return items if meter is None else _paced(items, meter)


def _paced(items: Iterable[Item], meter: _Meter) -> Iterator[Item]:
    for item in items:
        meter.pulse()
        yield item
