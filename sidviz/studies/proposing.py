"""A first guess at the two patterns of a study, from the names of its files. The user can edit it."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_TRUTH = re.compile(r"(?<![a-z])(?:true|truths?|gt|gold|ground_?truths?|targets?|references?)(?![a-z])", re.I)
_NO_GRAPH = re.compile(
    r"\.(?:md|py|r|ipynb|sh|png|pdf|svg|log|ya?ml|toml|tex|pkl)$|readme|licen[sc]e|(?:^|[/_-])(?:data|samples|x)\.\w+$",
    re.I,
)
_METHOD = re.compile(
    r"c?pc|f?ges|gies|r?fci|.*lingam|notears.*|dagma|golem|boss|grasp|hc|tabu|mmhc|gds|cam", re.I
)
_SETTINGS = (
    "n",
    "p",
    "d",
    "seed",
    "run",
    "rep",
    "trial",
    "nodes",
    "samples",
    "size",
    "alpha",
    "lambda",
    "edges",
)
_SEPARATOR = re.compile(r"([_=\s-]+)")
_NUMBER = r"\d+(?:\.\d+)?"


@dataclass
class _Slot:
    values: frozenset[str]
    before: str
    """The word that stands before it."""
    name: str = ""

    @property
    def is_number(self) -> bool:
        return all(re.fullmatch(_NUMBER, value) for value in self.values)


def propose(names: Iterable[str]) -> tuple[str, str]:
    """The pattern of the truths, and that of the estimates."""
    graphs = sorted(name for name in names if not _NO_GRAPH.search(name))
    if len(graphs) < 2:
        return "", ""
    truths = _truths(graphs)
    estimates = _outline(sorted(set(graphs).difference(truths)))
    slots, true = [part for part in estimates if isinstance(part, _Slot)], _outline(truths)
    free = slots.copy()
    for part in true:
        if isinstance(part, _Slot):
            twin = max(
                free,
                key=lambda slot: len(slot.values & part.values) / len(slot.values | part.values),
                default=None,
            )
            if twin and twin.values & part.values:
                free.remove(twin)
                twin.name = part.name = _name(twin, slots, "graph" if twin.is_number else "network")
    is_named = False
    free.sort(key=lambda slot: any(map(_METHOD.fullmatch, slot.values)))
    for slot in reversed(free):
        slot.name = _name(slot, slots, "setting" if is_named else "method")
        is_named |= slot.name == "method"
    return _written(true, typed=False), _written(estimates, typed=True)


def _truths(names: list[str]) -> list[str]:
    """Those called so, or the smallest set with a folder and an ending of its own, or the shortest name."""
    if 0 < len(called := [name for name in names if _TRUTH.search(name)]) < len(names):
        return called
    kinds = [(name.partition("/")[0] if "/" in name else "", os.path.splitext(name)[1]) for name in names]
    rarest = Counter(kinds).most_common()[-1][0]
    rare = [name for name, kind in zip(names, kinds) if kind == rarest]
    return rare if len(rare) < len(names) else [min(names, key=len)]


def _outline(names: Sequence[str]) -> list[str | _Slot]:
    """What the names of the commonest depth share, with a slot wherever they differ."""
    depth = Counter(name.count("/") for name in names).most_common(1)[0][0]
    stems, endings = zip(*(os.path.splitext(name) for name in names if name.count("/") == depth))
    parts: list[str | _Slot] = []
    for level, segments in enumerate(zip(*(stem.split("/") for stem in stems))):
        parts += ["/"] * bool(level)
        for column in map(frozenset, zip(*_tokens(segments))):
            if len(column) == 1:
                parts.append(min(column))
                continue
            stem = re.sub(r"[\d.]+$", "", min(column))
            if stem and all(
                re.fullmatch(re.escape(stem) + _NUMBER, value) for value in column
            ):  # As in seed3.
                parts.append(stem)
                column = frozenset(value.removeprefix(stem) for value in column)
            before = re.search(
                r"([A-Za-z]+)[_=-]?$", "".join(part if isinstance(part, str) else "/" for part in parts)
            )
            parts.append(_Slot(column, before[1].lower() if before else ""))
    return [*parts, endings[0] if len(set(endings)) == 1 else ".*"]


def _tokens(segments: Sequence[str]) -> list[list[str]]:
    """Cut alike: at every separator, or else around numbers, since a name such as notears-mlp has its own."""
    everywhere = [_SEPARATOR.split(segment) for segment in segments]
    if len({tuple(tokens[1::2]) for tokens in everywhere}) == 1:
        return everywhere
    if min(map(len, everywhere)) > 2 and len({tuple(tokens[:2]) for tokens in everywhere}) == 1:
        rests = _tokens(["".join(tokens[2:]) for tokens in everywhere])
        return [everywhere[0][:2] + rest for rest in rests]
    around_numbers = list(map(_around_numbers, everywhere))
    is_alike = len({tuple(tokens[1::2]) for tokens in around_numbers}) == 1
    return around_numbers if is_alike else [[each] for each in segments]


def _around_numbers(tokens: list[str]) -> list[str]:
    def is_number(token: str) -> bool:
        return bool(re.fullmatch(rf"(?:[a-z]|seed|run|rep)?{_NUMBER}", token))

    joined = tokens[:1]
    for separator, token in zip(tokens[1::2], tokens[2::2]):
        if is_number(token) or is_number(joined[-1]):
            joined += [separator, token]
        else:
            joined[-1] += separator + token
    return joined


def _name(slot: _Slot, others: list[_Slot], usual: str) -> str:
    if slot.is_number:
        is_counted = len(slot.values) > max(map(float, slot.values)) / 2
        said = slot.before if slot.before in _SETTINGS else ""
        usual = said or ("seed" if is_counted else "n" if usual != "graph" else usual)
    taken = {other.name for other in others}
    return next(name for k in range(1, 99) if (name := f"{usual}{k if k > 1 else ''}") not in taken)


def _written(parts: list[str | _Slot], typed: bool) -> str:
    return "".join(
        part if isinstance(part, str) else f"{{{part.name or 'network'}{':d' * (typed and part.is_number)}}}"
        for part in parts
    )
