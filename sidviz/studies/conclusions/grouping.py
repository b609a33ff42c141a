"""Which runs a mean may pool, and what is said when it does."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from sidviz.graph.notes import Note, assumed, doubt
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies.results import TRUTH, ScoredRuns, sort_key

_REPEATS = re.compile(
    r"(?:random_?|data_?)?(?:seeds?|state|runs?|reps?|repeats?|repetition|replicate|replication|trial|fold|sample"
    r"|matrix|instance|sim|exp|i|id|idx|estimate)(?:_?(?:id|no|number|index))?\d?",
    re.IGNORECASE,
)
_MOST_SETTINGS = 12
"""More whole numbers in a row than this count repeats, whatever the label is called."""
_UNEVEN = 0.05
"""The share of a group's runs that would have to move, for it to be mixed as another group is."""


def usual_grouping(results: ScoredRuns) -> list[str]:
    """All labels but those that count repeats. Truths or sizes that no label tells apart are added."""
    varying = [name for name, column in results.labels.items() if len(set(column.tolist())) > 1]
    by = [name for name in varying if name == results.method_label or _is_setting(results, name)]
    scored = results.scored
    if _mixes(scored, by, "node_count"):
        by.append("node_count")
    # A truth drawn anew for each seed is a repeat too.
    repeats = [name for name in varying if name not in by]
    has_few_truths = len(set(scored.columns["truth"].tolist())) <= _MOST_SETTINGS
    if has_few_truths and _mixes(scored, by, TRUTH) and _mixes(scored, [*by, *repeats], TRUTH):
        by = [*(name for name in by if name != "node_count"), TRUTH]
    return by


def _is_setting(results: ScoredRuns, name: str) -> bool:
    return not (is_repeat(results, name) or describes_the_method(results, name))


def describes_the_method(results: ScoredRuns, name: str) -> bool:
    """Whether a label is a word that each method has one of, such as its library."""
    method, values = results.method_label, results.labels[name].tolist()
    is_words = any(sort_key(value)[0] == 1 for value in set(values))
    return bool(method) and is_words and len(results.groups([str(method), name])) == len(results.by_method)


def is_repeat(results: ScoredRuns, name: str) -> bool:
    """Whether a label counts repeats, as a seed does, or tells the runs apart, as a measured time does."""
    values = set(results.labels[name].tolist()) - {None}
    are_numbers = all(sort_key(value)[0] == 0 for value in values)
    if _REPEATS.fullmatch(name) and (are_numbers or name.lower().startswith(("run", "id", "seed", "rep"))):
        # As the name of a sample size, sample has few and large values.
        return name.lower() != "sample" or not are_numbers or min(map(float, values), default=0) < 10
    if len(values) <= _MOST_SETTINGS:
        return False
    are_whole = all(isinstance(value, int) for value in values)
    return (are_whole and max(values) - min(values) < len(values) * 1.2) or len(values) == len(results)


def pooling(results: ScoredRuns, by: Sequence[str]) -> list[Note]:
    """A note that names what the means pool, and a doubt for whatever the groups mix unevenly."""
    scored = results.scored
    if results.labels.keys() == {"estimate"} and not results.method_label:
        return []  # Samples of one posterior.
    pooled = [name for name in scored.labels if name not in by and _mixes(scored, by, name)]
    hidden = [name for name in ("node_count", TRUTH) if name not in by and _mixes(scored, by, name)]
    notes = list(_uneven(scored, by, pooled, hidden))
    if pooled or hidden:
        parts = [f"{isolated(name)} ({_values(scored, name)})" for name in pooled]
        over = f" over {listing(parts, 8)}" if parts else ""
        which = "different truths" if hidden == [TRUTH] else "truths of different sizes"
        truths = f"{',' * bool(parts)} with {which}" if hidden else ""
        notes.append(assumed("pooled", f"The means pool runs{over}{truths}."))
    return notes


def _mixes(results: ScoredRuns, by: Sequence[str], name: str) -> bool:
    """Whether some group has several values of a label."""
    return len(results.groups([*by, name])) > len(results.groups(by))


def _values(results: ScoredRuns, name: str) -> str:
    """The values of a label in words: a few settings by name, and anything else by its count."""
    values = [str(value) for value in results.rows_by(name) if value is not None]
    are_named = len(values) <= 4 and not is_repeat(results, name)
    return listing(values) if are_named else counted(len(values), "value")


def _uneven(results: ScoredRuns, by: Sequence[str], pooled: list[str], hidden: list[str]) -> Iterator[Note]:
    """A doubt about the first label whose values the groups mix unevenly, if there is one.

    The groups that are compared are those of different methods, with all else the same.
    """
    method = results.method_label
    compared = method if method in by else by[-1] if by else None
    others = [name for name in by if name != compared]
    settings = [name for name in pooled if name == method or not is_repeat(results, name)]
    # Where the groups are no methods, it is in their nature to have different truths.
    for name in [*settings, *hidden * (compared == method)] if compared else ():
        most = _UNEVEN if name != TRUTH else 4 * _UNEVEN
        for rows in results.groups(others).values():
            part = results.part(rows)
            column = part.label(name)
            mixes = {key: Counter(column[own].tolist()) for key, own in part.rows_by(str(compared)).items()}
            labelled = [(key, mix) for key, mix in mixes.items() if set(mix) != {None}]
            for first, second in combinations(labelled[:30], 2):
                if sum(_gaps(first[1], second[1]).values()) / 2 > most:
                    yield _doubt(name, first, second)
                    return


def _gaps(a: Counter[Any], b: Counter[Any]) -> dict[Any, float]:
    """For each value, by how much its shares in two groups differ."""
    return {value: abs(a[value] / a.total() - b[value] / b.total()) for value in a | b}


def _doubt(name: str, first: tuple[Any, Counter[Any]], second: tuple[Any, Counter[Any]]) -> Note:
    (one, a), (other, b) = first, second
    gaps = _gaps(a, b)
    value = max(gaps, key=gaps.__getitem__)
    text = (
        f"The groups mix {isolated(name)} unevenly, so their means cannot be compared: "
        f"{isolated(str(value))} is {a[value]:,} of {counted(a.total(), 'run')} "
        f"for {isolated(str(one))}, and {b[value]:,} of {b.total():,} "
        f"for {isolated(str(other))}. Group by {isolated(name)} too."
    )
    return doubt("uneven", text)
