"""Sorting paths into families: those that are built alike, with numbers and words that vary.

Each level of a path is cut into tokens, and the tokens of all paths are lined up at what they share: a
network's name, a word, a number. What lies between stays whole, so that notears-mlp is one method.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, groupby, pairwise

from sidviz.studies.finding import words
from sidviz.studies.finding.probes import grouped

_TOKEN = re.compile(rf"({words.IDENTIFIER})|({words.NUMBER})|({words.LETTERS}|[\W_]+)")
_NUMBER, _IDENTIFIER, _KEY = "\0#", "\0$", "\0@"
_Shape = tuple[str, ...]
"""The tokens of one level of a path, with a sign in place of each number, identifier and key."""


@dataclass(eq=False)
class Part:
    """One place in the paths of a family: a folder, a word, a number or a separator."""

    values: Sequence[str]
    """One for each path."""
    level: int
    is_number: bool = False
    is_identifier: bool = False
    is_key: bool = False
    """Whether it holds the values of a label of the truths."""
    is_ending: bool = False
    before: str = ""
    """The word that stands before a number, as in ``seed_3``."""
    after: str = ""
    is_attached: bool = False
    """Whether that word is surely its name, as in ``n200`` and ``n=200``."""

    @cached_property
    def distinct(self) -> list[str]:
        return sorted(set(self.values))

    @property
    def varies(self) -> bool:
        return len(self.distinct) > 1

    @property
    def is_words(self) -> bool:
        is_text = not (self.is_number or self.is_identifier or self.is_ending)
        return is_text and any(map(str.isalnum, self.distinct[0]))

    @cached_property
    def keys(self) -> list[object]:
        """The values as they are compared."""
        key = {value: comparable(value) for value in self.distinct}
        return [key[value] for value in self.values]


@dataclass(eq=False)
class Family:
    """Paths that are built alike, and the parts into which they are cut."""

    names: list[str]
    parts: list[Part]

    @cached_property
    def slots(self) -> list[Part]:
        """The parts that vary, but for the ending."""
        return [part for part in self.parts if part.varies and not part.is_ending]

    def keys(self, parts: Iterable[Part]) -> dict[str, tuple[object, ...]]:
        """For each path, its values in these parts as they are compared."""
        return {row[0]: row[1:] for row in zip(self.names, *(part.keys for part in parts))}

    def grouped_by(self, parts: Iterable[Part]) -> dict[tuple[object, ...], list[str]]:
        return grouped(self.names, self.keys(parts).__getitem__)

    def pattern(self, written: Mapping[Part, str]) -> str:
        """The family as a pattern. ``written`` has the parts that are labels."""

        def plain(part: Part) -> str:
            if part.is_ending and part.varies:
                endings = [value.removeprefix(".") for value in part.distinct]
                return f".{{{','.join(endings)}}}" if all(endings) else "*"
            return "*" if part.varies else braces_doubled(part.distinct[0])

        return re.sub(r"\*+", "*", "".join(written.get(part) or plain(part) for part in self.parts))


def braces_doubled(text: str) -> str:
    """Part of a path as it must be written in a pattern, where a brace is doubled."""
    return text.replace("{", "{{").replace("}", "}}")


def comparable(value: str) -> object:
    """A value as it is compared: 01 is 1, and Asia is asia."""
    return float(value) if re.fullmatch(words.NUMBER, value) else value.casefold()


def families(
    names: Iterable[str], keys: Sequence[Iterable[str]] = (), *, are_truths: bool = False
) -> list[Family]:
    """Sorts paths into families that differ only in their labels.

    ``keys`` has the values of each label of the truths. Those are never cut, and line the paths up.
    """
    cutter, found = _Cutter(keys), []
    for members in grouped(names, cutter.outline).values():
        family = _lined_up(members, cutter)
        if _is_ragged(family, are_truths):
            found += [_lined_up(each, cutter) for each in grouped(members, cutter.signature).values()]
        else:
            found.append(family)
    return found


class _Cutter:
    """Cuts the levels of paths into tokens, each different one once."""

    def __init__(self, keys: Sequence[Iterable[str]]) -> None:
        self._keys: dict[str, list[tuple[list[str], str]]] = {}
        for number, values in enumerate(keys):
            for value in values:
                tokens = ["".join(each) for each in _TOKEN.findall(value.casefold())]
                self._keys.setdefault(tokens[0], []).append((tokens, f"{_KEY}{number}"))
        for each in self._keys.values():
            each.sort(key=lambda key: -len(key[0]))
        self._cut: dict[str, tuple[list[str], _Shape]] = {}

    def __call__(self, segment: str) -> tuple[list[str], _Shape]:
        if segment not in self._cut:
            found = _TOKEN.findall(segment)
            tokens = [a or b or c for a, b, c in found]
            shape = [c or (_NUMBER if b else _IDENTIFIER) for _, b, c in found]
            place = 0
            while self._keys and place < len(tokens):
                for key, sign in self._keys.get(tokens[place].casefold(), ()):
                    span = slice(place, place + len(key))
                    if len(key) == 1 or [token.casefold() for token in tokens[span]] == key:
                        tokens[span], shape[span] = ["".join(tokens[span])], [sign]
                        break
                place += 1
            self._cut[segment] = tokens, tuple(shape)
        return self._cut[segment]

    def outline(self, name: str) -> object:
        """What the paths of a family surely share: their depth, and the keys at each level."""
        if not self._keys:
            return name.count("/")
        return tuple(_keys_in(self(segment)[1]) for segment in _levels(name))

    def signature(self, name: str) -> object:
        """Where a path has its numbers and keys, and where any words."""
        shapes = (self(segment)[1] for segment in _levels(name))
        signs = ([sign if sign[0] == "\0" else "" for sign in shape if not _is_gap(sign)] for shape in shapes)
        return tuple((*(sign for sign, _ in groupby(each)), each.count(_NUMBER)) for each in signs)


@lru_cache(maxsize=1 << 12)
def _keys_in(shape: _Shape) -> _Shape:
    return tuple(sign for sign in shape if sign.startswith(_KEY))


def _levels(name: str) -> list[str]:
    return words.without_ending(name).split("/")


def _lined_up(names: list[str], cutter: _Cutter) -> Family:
    """The family of these paths, whose tokens are lined up level by level."""
    parts: list[Part] = []
    for level, segments in enumerate(zip(*map(_levels, names))):
        if level:
            parts.append(Part(["/"], level))
        cut = {segment: cutter(segment) for segment in set(segments)}
        shapes = list({shape for _, shape in cut.values()})
        spans = dict(zip(shapes, map(_spans, _widths(shapes))))
        values = {
            segment: ["".join(tokens[span]) for span in spans[shape]]
            for segment, (tokens, shape) in cut.items()
        }
        for place, column in enumerate(zip(*map(values.__getitem__, segments))):
            signs = {shape[spans[shape][place]] for shape in shapes}
            is_key = all(len(each) == 1 and each[0].startswith(_KEY) for each in signs)
            parts.append(Part(column, level, signs == {(_NUMBER,)}, signs == {(_IDENTIFIER,)}, is_key))
    endings = [words.split_ending(name)[1] for name in names]
    parts.append(Part(endings, parts[-1].level if parts else 0, is_ending=True))
    _name_numbers(parts)
    return Family(names, parts)


def _spans(widths: list[int]) -> list[slice]:
    return [slice(start, stop) for start, stop in pairwise([0, *accumulate(widths)])]


def _name_numbers(parts: list[Part]) -> None:
    """Tell each number the words that stand before and after it."""
    texts = ["\0" if part.varies else part.distinct[0] for part in parts]
    for place, part in enumerate(parts):
        if part.is_number:
            before = re.search(r"([^\W\d_]+)([\W_]?)$", text := "".join(texts[:place]))
            # In 20nodes_3, the word belongs to the number before it.
            if before and not (before[2] and re.search(r"[\0\d]$", text[: before.start()])):
                part.before, part.is_attached = before[1].lower(), before[2] in ("", "=")
            if after := re.match(words.LETTERS, "".join(texts[place + 1 :])):
                part.after = after[0].lower()


def _widths(shapes: list[_Shape]) -> list[list[int]]:
    """For each shape, how many of its tokens each of the shared columns takes."""
    if len(set(shapes)) == 1:
        return [[1] * len(shapes[0])] * len(shapes)
    places = _anchor(shapes) or _crossing(shapes)
    if places is None:
        return [[len(shape)] for shape in shapes]
    left = _widths([shape[:place] for shape, place in zip(shapes, places)])
    right = _widths([shape[place + 1 :] for shape, place in zip(shapes, places)])
    return [[*a, 1, *b] for a, b in zip(left, right)]


def _anchor(shapes: list[_Shape]) -> list[int] | None:
    """Where each shape has a token that all have: a key, a word, a number, or else a gap at one end."""
    shared = set(shapes[0]).intersection(*shapes)
    for sign in sorted(
        shared, key=lambda sign: (_is_gap(sign), not sign.startswith(_KEY), sign[0] == "\0", sign)
    ):
        lasts = [len(shape) - 1 - shape[::-1].index(sign) for shape in shapes]
        for places in (lasts, [shape.index(sign) for shape in shapes]):
            are_first = {place == 0 for place in places}
            are_last = {place == len(shape) - 1 for shape, place in zip(shapes, places)}
            if len(are_first) == len(are_last) == 1 and (not _is_gap(sign) or True in are_first | are_last):
                return places
    return None


def _crossing(shapes: list[_Shape]) -> list[int] | None:
    """Where a gap parts two words that vary each on its own, as in gauss_pc, gauss_ges and gumbel_pc."""
    gaps = [[place for place, sign in enumerate(shape) if _is_gap(sign)] for shape in shapes]
    for end in (0, -1) if all(gaps) else ():
        places = [each[end] for each in gaps]
        halves = [(shape[:place], shape[place], shape[place + 1 :]) for shape, place in zip(shapes, places)]
        lefts, signs, rights = map(set, zip(*halves))
        is_inside = () not in lefts | rights
        count = len(set(shapes))
        is_grid = count > max(len(lefts), len(rights)) and count >= 0.6 * len(lefts) * len(rights)
        if is_inside and is_grid and len(signs) == 1:
            return places
    return None


def _is_gap(sign: str) -> bool:
    return sign[0] != "\0" and not sign[0].isalpha()


def _is_ragged(family: Family, are_truths: bool) -> bool:
    """Whether numbers that count something are still inside words, as when run_1_old lies among run_1."""
    if are_truths and len(family.slots) == 1:
        return False  # These are the names of networks, such as alarm, alarm3 and hepar2.
    for part in family.slots:
        counted = [value for value in part.distinct if re.search(r"\d", value) and "." not in value]
        shapes = {re.sub(r"\d+", "#", value) for value in counted}
        if part.is_words and not part.is_key and len(shapes) < len(counted):
            return True
    return False
