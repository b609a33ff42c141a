"""Pieces of sentences that messages share."""

import math
from collections.abc import Iterable


def listing(items: Iterable[str], limit: int = 6) -> str:
    """``a, b and c``, cut short after ``limit`` items."""
    words = list(items)
    if len(words) > limit:
        words = [*words[:limit], f"{len(words) - limit:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    """``1 edge``, ``1,200 edges``, ``about 8.2e47 DAGs``."""
    if number >= 10**15:
        # Class sizes can exceed both a float and the digits that Python will print.
        exponent, fraction = divmod(math.log10(number), 1)
        return f"about {min(10**fraction, 9.9):.1f}e{exponent:.0f} {noun}s"
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shown(text: str, limit: int = 40) -> str:
    """User input in quotes, short enough for a message."""
    return f"“{text if len(text) <= limit else text[:limit] + '…'}”"


def share(count: int, total: int) -> str:
    """A percentage that is never rounded to nothing or to everything."""
    part = count / total
    return "<1%" if 0 < part < 0.01 else ">99%" if 0.99 < part < 1 else f"{part:.0%}"
