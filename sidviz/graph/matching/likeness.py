"""Which of the names that only one graph has are probably the same node, spelled differently."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher

_LEAST_LIKENESS = 0.75
_MOST_COMPARED = 10_000  # Pairs of names. Beyond, only those that differ in signs and case are found.


def likely_pairs(ours: Sequence[str], theirs: Sequence[str]) -> dict[str, str]:
    """Pairs their names with ours, where each of two is more like the other than like any third."""
    if len(ours) * len(theirs) <= _MOST_COMPARED:
        candidates = [(_likeness(a, b), a, b) for a in theirs for b in ours]
    else:
        by_letters: dict[str, list[str]] = {}
        for name in ours:
            by_letters.setdefault(_letters(name), []).append(name)
        candidates = [(_likeness(a, b), a, b) for a in theirs for b in by_letters.get(_letters(a), ())[:2]]
    candidates = [each for each in candidates if each[0] >= _LEAST_LIKENESS]
    scores: dict[str, list[float]] = {}
    for likeness, *names in candidates:
        for name in names:
            scores.setdefault(name, []).append(likeness)
    return {
        a: b
        for likeness, a, b in candidates
        if sum(other >= likeness for other in scores[a] + scores[b]) == 2
    }


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name[:200]).casefold())


def _likeness(a: str, b: str) -> float:
    """How alike two names are. Those with other numbers, as gene1 and gene2, are not alike at all."""
    if re.findall(r"[1-9]\d*", a) != re.findall(r"[1-9]\d*", b) or not (_letters(a) and _letters(b)):
        return 0
    return SequenceMatcher(None, _letters(a), _letters(b)).ratio()
