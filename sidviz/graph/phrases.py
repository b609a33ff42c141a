"""Pieces of sentences that messages share."""

import math
import re
from collections.abc import Iterable

SENTENCE_NODES = 14
"""The most nodes of a path in a sentence. Of a longer one, the middle is left out."""

_OPEN, _CLOSE = "\u2068", "\u2069"
_DIRECTED = re.compile(
    "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff\u200f\u202a-\u202e]"
)
_ISOLATE = re.compile(f"{_OPEN}[^{_CLOSE}]*+{_CLOSE}")


def isolated(name: str) -> str:
    """A name as it must stand in a sentence.

    Two Hebrew or Arabic names on either side of an arrow would otherwise swap places on screen, so that
    the arrow ran from effect to cause. Other names, and text whose names are isolated, stay as they are.
    """
    if name.isascii() or not _DIRECTED.search(_ISOLATE.sub("", name)):
        return name
    return _OPEN + re.sub("[\u2066-\u2069]", "", name) + _CLOSE


def joined(link: str, names: Iterable[str]) -> str:
    """Names with a link between them: ``a → b → c`` for the link ``→``."""
    return f" {link} ".join(map(isolated, names))


def listing(items: Iterable[str], limit: int = 6) -> str:
    """Items in a sentence.

    ``a, b and c``, cut short after ``limit`` items. An item of several names must isolate each.
    """
    everything = list(items)
    words = [isolated(item) for item in everything[:limit]]
    if len(everything) > limit:
        words.append(f"{len(everything) - limit:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    """A number with its noun: ``1 edge``, ``1,200 edges``, ``about 8.2e47 DAGs``."""
    if number >= 10**15:
        # Class sizes can exceed both a float and the digits that Python will print.
        exponent, fraction = divmod(math.log10(number), 1)
        return f"about {min(10**fraction, 9.9):.1f}e{exponent:.0f} {noun}s"
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shown(text: str, limit: int = 40) -> str:
    """User input in quotes, short enough for a message."""
    return f"“{isolated(text if len(text) <= limit else text[:limit] + '…')}”"


def share(count: int, total: int) -> str:
    """A percentage that is never rounded to nothing or to everything."""
    part = count / total
    return "<1%" if 0 < part < 0.01 else ">99%" if 0.99 < part < 1 else f"{part:.0%}"


def natural(name: str) -> list[tuple[int, str]]:
    """A key that sorts X2 before X10."""
    pieces = re.split("([0-9]+)", name.casefold())
    return [
        (len(piece.lstrip("0")), piece.lstrip("0")) if k % 2 else (0, piece) for k, piece in enumerate(pieces)
    ]
