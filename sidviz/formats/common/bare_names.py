"""What a name without quotes may be, and what the text after the last name of an edge means.

``b 0.8`` is a node and a weight, but ``PM 2.5`` and ``gene 2`` are names. One line cannot tell them apart,
so the whole text decides: a tail belongs to the name if that name also stands where no tail can.
"""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from sidviz.graph import GraphError
from sidviz.graph.notes import Notes, assumed, doubt
from sidviz.graph.phrases import listing, shown

_NUMBER = r"[-+−]?(?:\d++(?:\.\d++)?|\.\d++)(?:[eE][-+]?\d++)?(?: ?%)?"
_KEY = r"(?:with )?(?P<key>[^\W\d][\w-]*+)(?: ?[=:<>] ?|(?<=lag) |(?<=weight) )"
_VALUE = rf"(?:{_KEY})?(?P<number>{_NUMBER})(?: ?(?:±|\+/-) ?{_NUMBER})?\**+"
_TAILS = [
    re.compile(rf" ?[(\[] ?{_VALUE} ?[)\]]$"),
    re.compile(rf"(?: ?[:=@|] | ?[:=](?=-?\d*+\.)| ){_VALUE}$"),
    re.compile(r"(?P<flags>(?: (?:dd|pd|nl|pl)){1,2}| ?\([-+]\))$"),
    re.compile(r"(?P<code> \((?:[\w-]++ ?= ?[-\w.]++ ?)++\)| \+)$"),
    re.compile(r"(?<=\w)\.$"),
]
_WEIGHT_KEYS = ("", "w", "weight", "coef", "coefficient", "beta", "β", "strength", "effect")
_LONGEST_TAIL, _MOST_TAILS = 60, 5
_PLAIN = re.compile(r"\w++(?:[.-]\w++)*+")
_HALF_ARROW = re.compile(r"(?:^|\s)[-=<>~]+(?:\s|$)|=>|^[-<>]\s*\D|-$")
_INNER_BRACKETS = re.compile(r"\([^()\[\]{}]*+\)|\[[^()\[\]{}]*+\]|(?<=\S)\{[^()\[\]{}]*+\}")
_SYNTAX = re.compile(
    r"^[*`|•·◦▪‣\\]|^@(?!\w\w)|^\+ |[`“”|]$|\*\*(?!\d)|:$|^:|/\*|\*/|^['‘](?![st] )"
    r"|[↚-↞↠↢-↤↦↩-↮⇀⇁⇄⇆⇋-⇐⇒⇔⇠⇢⇦⇨⊣➔➙➛-➾⟵-⟿⬅⮕]|-\[.*\]$| (?:[*@]|-[./])$"
    r"|\\\\$|<br ?/?>|</\w++>|\w\('[^'()]{1,200}\.\w{2,5}'\)$|^\[(?:'.*')?\]$|^(?:\.\.\.|…)$"
)

_ENCLOSED = r"\([^()]*+\)|\[[^\[\]]*+\]|<[^<>]*+>|«[^«»]*+»"
_MARKER = re.compile(r"(?:[^\w\s]++|\(\w\)|\[\w++\]|[A-Za-z]?\d++|\w{1,4}\.) |\d++\.(?=[^\W\d])")
_TITLE = re.compile(r"(?:\w++ )?(?:(?:cp)?dag|graph|truth|estimate|edge|path|model)(?: \d++)?: ", re.I)
_JOINT = re.compile(r" (?:and then|and|then|or|&&?|[/|+]) |[.,] |[;；，、] ?|\\n")


class Tail(NamedTuple):
    """A name split into its stem and what the text after that means."""

    stem: str
    weight: float
    certainty: int
    """3: hardly ever in a name. 2: a lag, a share, a code. 1: a fraction. 0: a whole number or a stop."""


def check_bare_name(name: str) -> None:
    """Refuses a name without quotes that holds part of an arrow, an odd bracket or other syntax."""
    if _PLAIN.fullmatch(name):
        return
    if _HALF_ARROW.search(name):
        raise GraphError(f"{shown(name)} is not an edge. Use ->, <- or --, or quote the name")
    outside = name
    for _ in range(3):
        outside = _INNER_BRACKETS.sub("_", outside)
    if re.search(r"[()\[\]{}]", outside) or _SYNTAX.search(re.sub(r"^\|(\w++)\|$", r"\1", name)):
        raise GraphError(f"{shown(name)} holds more than a name. Remove the rest, or put the name in quotes")


def split_tail(name: str) -> Tail | None:
    """Splits a name from what follows it. Of several numbers in a row, none is known to be the weight."""
    tail = _last_tail(name)
    for _ in range(_MOST_TAILS):
        inner = tail and _last_tail(tail.stem)
        if not tail or not inner or inner.certainty < 2:
            break
        weights = [each.weight for each in (inner, tail) if not math.isnan(each.weight)]
        tail = Tail(inner.stem, weights[0] if len(weights) == 1 else math.nan, 3)
    return tail


def _last_tail(name: str) -> Tail | None:
    if _PLAIN.fullmatch(name):
        return None
    for pattern in _TAILS:
        match = pattern.search(name, max(1, len(name) - _LONGEST_TAIL))
        if not match:
            continue
        stem, parts = name[: match.start()].rstrip(), match.groupdict()
        if not parts.get("number"):
            is_flag = (parts.get("flags") or "").startswith(" ")
            return Tail(stem, math.nan, 3 if is_flag else 2 if "code" in parts else 0)
        key, digits = (parts["key"] or "").lower(), parts["number"].replace("−", "-")
        value = float(digits.rstrip(" %")) / (100 if "%" in digits else 1)
        weight = value if key in _WEIGHT_KEYS and math.isfinite(value) else math.nan
        whole = digits.lstrip("+-").isdigit()
        is_small = abs(value) < 1 and not whole and "%" not in digits
        if is_small or (key and key in _WEIGHT_KEYS) or match[0].lstrip()[0] in ":=@|":
            return Tail(stem, weight, 3)
        return Tail(stem, weight, 2 if key or "%" in digits else 0 if whole else 1)
    return None


def _extends(name: str, known: set[str]) -> bool:
    """Whether a name is another node and a remark, as ``b (strong)`` is beside ``b``."""
    if (stem := name.partition("#")[0].rstrip("?! ")) != name and stem in known:
        return True
    return " " in name and (
        name.rpartition(" ")[0] in known or (" (" in name and name.partition(" (")[0] in known)
    )


def suspect(names: Mapping[str, bool], seems: str, advice: str, notes: Notes) -> None:
    """Refuses a name that is surely syntax, for which ``names`` holds True, and doubts the others."""
    for name, is_sure in names.items():
        if is_sure:
            raise GraphError(f"{shown(name)} {seems}. {advice}, or quote the name.")
    if names:
        notes.doubt(
            "syntax-as-name", f"Read as a name, though it {seems}: {_listed(names)}. Quotes settle it."
        )


def check_together(names: list[str], inner: Collection[str], notes: Notes) -> None:
    """Checks the names without quotes for syntax that shows only beside the others.

    ``inner`` holds those that both start and end edges.
    """
    known = set(names)
    if len(names) > 1 and all(re.fullmatch(_ENCLOSED, name) for name in names):
        # Square brackets are also how chemists write a concentration.
        enclosed = {name: name[0] != "[" or is_letter(name[1:-1]) for name in names}
        suspect(enclosed, "is in brackets, like all the others", "Remove them", notes)
    sums = {name: parts for name in names if len(parts := re.split(r" [+&|] ", name)) > 1}
    of_nodes = {name: all(map(is_letter, parts)) for name, parts in sums.items() if known & set(parts)}
    suspect(of_nodes, "seems to be several nodes", "Write {a b}", notes)
    several_nodes([name for name in names if name not in of_nodes], known, notes)
    if others := [name for name in sums if name not in of_nodes]:
        notes.assume("whole-names", f"Each of these was read as one node: {_listed(others)}.")
    remarks = {
        name: bool(known & set(parts) or is_letter(parts[-1 if ": " in name else 0]) or _TITLE.match(name))
        for name in names
        if name not in inner and len(parts := re.split(r" ?: | % |^@", name)) > 1
    }
    suspect(remarks, "seems to hold more than a name", "Remove the rest", notes)
    labels = {
        name: is_letter(label[1]) and label[1].isupper()
        for name in names
        if (label := re.fullmatch(r"(\w++)\[[^\W\d]{2}.*\]", name)) and label[1] in known
    }
    suspect(labels, "seems to be another node with a label", "For Mermaid, use -->", notes)


def several_nodes(names: Iterable[str], known: Collection[str], notes: Notes) -> None:
    """Doubts the names that are other nodes joined by a word or a sign, as ``b and c`` beside b and c."""
    has_letters = any(map(is_letter, known))  # Among words, "R and D" is one name.
    lists = [
        name
        for name in names
        if len(parts := _JOINT.split(name)) > 1
        and all(part in known or (has_letters and is_letter(part)) for part in parts)
    ]
    if lists:
        notes.doubt(
            "several-nodes", f"Each of these may be several nodes, but was read as one: {_listed(lists)}."
        )


def check_starts(starts: Mapping[str, set[str]], others: set[str], notes: Notes) -> None:
    """Doubts the names that start edges and never end one, if all begin with a marker or one word.

    ``starts`` gives each the names at the other end. In ``baseline BP -> BP`` the word is needed.
    """
    if len(starts) < 2 or not others.isdisjoint(starts):
        return
    markers = [_MARKER.match(name) for name in starts]
    if all(markers):
        rests = [name[marker.end() :] for name, marker in zip(starts, markers) if marker]
    else:
        words = [name.split() for name in starts]
        shared = next((k for k, column in enumerate(zip(*words)) if len(set(column)) > 1), 0)
        rests = [" ".join(each[shared:]) for each in words]
    if not others.isdisjoint(rests) and not any(rest in ends for rest, ends in zip(rests, starts.values())):
        notes.doubt("name-beginnings", f"Read as whole names, with their beginnings: {_listed(starts)}.")


def is_letter(name: str) -> bool:
    """Whether a name is one letter, perhaps with a number, as ``a`` and ``X1`` are.

    Among such names an odd one is syntax. Among words, it may well be a name.
    """
    return bool(re.fullmatch(r"[A-Za-z]\d*+", name))


def _listed(names: Iterable[str]) -> str:
    return listing(map(shown, names))


def check_run_on(inner: list[str], known: Collection[str], is_tight: bool, notes: Notes) -> None:
    """Checks for edges that have run together.

    A name that stands only between two arrows may be the end of one edge and the start of the next.

    ``is_tight`` says that no arrow has a space beside it, so that a space may be what parts the edges.
    """
    doubtful = {}
    for name in inner:
        parts = _JOINT.split(name)
        is_joined = len(parts) > 1
        parts = parts if is_joined else name.split()
        if len(parts) != 2:
            continue
        are_nodes = [part in known for part in parts]
        if parts[0] == parts[1]:
            doubtful[name] = is_joined or is_letter(parts[0]) or parts[0].isdecimal()
        elif is_joined:
            if any(are_nodes) and not all(are_nodes):  # The rest is left to several_nodes.
                doubtful[name] = False
        elif is_tight or all(are_nodes) or all(map(is_letter, parts)):
            doubtful[name] = False
    suspect(doubtful, "seems to end one edge and start another", "Put ; between edges", notes)


def tails_to_cut(last: Mapping[str, set[str]], elsewhere: set[str], notes: Notes) -> dict[str, Tail]:
    """Which of the names that end an edge have a tail.

    ``last`` gives each of them the names at the other end. ``elsewhere`` holds the names in other places.
    """
    split = {name: None if name in elsewhere else split_tail(name) for name in last}
    tails = {name: tail for name, tail in split.items() if tail}
    known = elsewhere | (split.keys() - tails.keys())
    # In "pump -> pump 2" it shows nothing that pump is a node: the cut would leave a self-loop.
    of_nodes = {name for name, tail in tails.items() if tail.stem in known and tail.stem not in last[name]}
    everywhere = len(tails) == len(split)
    fractions = any(
        tail.certainty == 3 or (tail.certainty and (len(tails) > 1 or is_letter(tail.stem)))
        for tail in tails.values()
    )
    is_column = everywhere and (fractions or bool(of_nodes))
    cut = {
        # Whole numbers may be lags or signs.
        name: tail if fractions or tail.certainty else tail._replace(weight=math.nan)
        for name, tail in tails.items()
        if is_column
        or tail.certainty == 3
        or (tail.certainty == 2 and is_letter(tail.stem))
        or (tail.certainty and name in of_nodes)
    }
    if cut:
        examples = listing((shown(name[len(tail.stem) :].strip()) for name, tail in cut.items()), 3)
        notes.assume("text-after-edge", f"Text after an edge was not read as part of a name: {examples}.")
    kept = [
        name
        for name, tail in tails.items()
        if name not in cut and (tail.certainty or everywhere or tail.stem in known or name.endswith("."))
    ]
    extended = [name for name, tail in split.items() if not tail and _extends(name, known)]
    if kept or extended:
        note = f"Read as whole names, with their endings: {_listed(kept + extended)}."
        could_be_column = everywhere and any(
            tails[name].certainty or tails[name].stem in known for name in kept
        )
        endings = {name[-1] for name in last}  # As in "(strong)" or a tick after every edge.
        are_remarks = extended and len(last) > 1 and len(endings) == 1 and not endings.pop().isalnum()
        is_doubtful = could_be_column or (are_remarks and elsewhere.isdisjoint(last))
        notes.append((doubt if is_doubtful else assumed)("name-endings", note))
    return cut
