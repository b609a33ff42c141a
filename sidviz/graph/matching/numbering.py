"""Names that are a stem and a number, such as X1 to X20. Some tools count from 0 and some from 1."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})")


@dataclass(frozen=True)
class Numbering:
    stem: str
    names: dict[int, str]

    def name(self, number: int) -> str:
        """The name that has this number, or would have."""
        return self.names.get(number, f"{self.stem}{number}")

    def first_among(self, size: int) -> int | None:
        """The number of the first of ``size`` nodes, if the numbers in use leave no doubt about it."""
        lowest, highest = min(self.names), max(self.names)
        if lowest == 0 and highest < size:
            return 0
        return 1 if lowest > 0 and highest == size else None

    def is_one_below(self, other: "Numbering") -> bool:
        """Whether this runs from 0 to n - 1 and the other up to n, without a 0."""
        return 0 in self.names and other.first_among(max(self.names) + 1) == 1


def numbering(names: Iterable[str]) -> Numbering | None:
    """The numbers in some names. None unless all have the same stem and different numbers."""
    stem, by_number = None, {}
    for name in names:
        parts = _NUMBERED.fullmatch(name)
        if parts is None or stem not in (None, parts[1]) or int(parts[2]) in by_number:
            return None
        stem, by_number[int(parts[2])] = parts[1], name
    return None if stem is None else Numbering(stem, by_number)
