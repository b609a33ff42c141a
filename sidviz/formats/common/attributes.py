"""What the attributes of an edge or a node say about it, in any format that has attributes."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache

from sidviz.formats.common.found import ARROW, CIRCLE, HEAD, LINE, TAIL, EndMarks, ends_of
from sidviz.graph import GraphError
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import counted, listing, shown

_SYMBOL = re.compile(r"[-<o@]-[->o@]|<-|->|--|[→←↔]")
_SHARE = re.compile(r"\[([^\[\]]++)\]:(\d++(?:[.,]\d++)?)")
_BIDIRECTED, _REVERSED = (HEAD, HEAD), (HEAD, TAIL)
_TYPES = {
    **dict.fromkeys(("directed", "forward", "arrow", "to", "last"), ARROW),
    **dict.fromkeys(("undirected", "unoriented", "line", "mutual"), LINE),
    **dict.fromkeys(("bidirected", "bidirectional", "both", "confounded", "tofrom", "fromto"), _BIDIRECTED),
    **dict.fromkeys(("back", "backward", "reverse", "from", "first"), _REVERSED),
    "nondirected": (CIRCLE, CIRCLE),
    "circle": (CIRCLE, CIRCLE),
    "partiallyoriented": (CIRCLE, HEAD),
}
_HEADS = "arrow arrowhead head > < standard normal delta whitedelta plain short triangle vee tee tshape"
_MARKS = {
    **dict.fromkeys(("tail", "line", "none", "-"), TAIL),
    **dict.fromkeys((*_HEADS.split(), "concave", "convex", "open", "empty"), HEAD),
    **dict.fromkeys(("circle", "o", "odot", "dot", "transparentcircle"), CIRCLE),
}
_END = "(?:end|endpoint|mark|arrow|arrowshape)"
_FIRST = re.compile(rf"(?:source|from|start|tail){_END}|{_END}(?:1|source|from|tail)")
_SECOND = re.compile(rf"(?:target|to|end|head){_END}|{_END}(?:2|target|to|head)")
_ARROW_KEYS = ("dir", "arrow", "arrows")
_TYPE_KEY = re.compile(r"(?:edge|link)?(?:type|kind|marks?|endpoints|direction|orientation)|dir|arrows?")
_FLAGS = {"directed": (ARROW, LINE), "oriented": (ARROW, LINE), "undirected": (LINE, None)}
_FLAGS |= {"bidirected": (_BIDIRECTED, None), "bidirectional": (_BIDIRECTED, None)}
_NOT_MARKS = ("source", "target", "from", "to", "id", "weight", "sign")
_HIDING = ("latent", "unobserved", "observed", "type", "nodetype")
_YES, _NO = ("true", "1", "1.0", "yes"), ("false", "0", "0.0", "no")


class MarkReader:
    """Reads the marks of edges, and remembers the types that mean nothing to it."""

    def __init__(self) -> None:
        self.unknown_types: dict[str, None] = {}

    def ends(self, attributes: Mapping[str, object], default: EndMarks, a: str, b: str) -> EndMarks:
        """The marks that the attributes give to the edge from a to b, or else the default."""
        first, second, stated, flagged = None, None, set[EndMarks](), None
        for name, content in attributes.items():
            if name in _NOT_MARKS or content is None or not (value := str(content).strip()):
                continue
            key, word = _plain(name), _plain(value)
            if _FIRST.fullmatch(key):
                first = _mark(name, value, a, b)
            elif _SECOND.fullmatch(key):
                second = _mark(name, value, a, b)
            elif _SYMBOL.fullmatch(value):
                stated.add(ends_of(value))
            elif (flag := _FLAGS.get(key.removeprefix("is"))) and value.lower() in _YES + _NO:
                meant = flag[0] if value.lower() in _YES else flag[1]
                if meant and flagged != _BIDIRECTED:
                    flagged = meant
            elif word in ("undirected", "bidirected") or (_TYPE_KEY.fullmatch(key) and word in _TYPES):
                stated.add(_TYPES[word])
            elif word == "none" and key in _ARROW_KEYS:
                stated.add(LINE)
            elif _TYPE_KEY.fullmatch(key):
                self.unknown_types[value] = None
        if first is not None or second is not None:
            base = next(iter(stated), default)
            stated.add((base[0] if first is None else first, base[1] if second is None else second))
        if len(stated) > 1:
            raise GraphError(f"The attributes of the edge between {listing((a, b))} give different marks.")
        return stated.pop() if stated else flagged or default


def is_latent(attributes: Mapping[str, object]) -> bool:
    for name, content in attributes.items():
        key, value = _plain(name).removeprefix("is"), str(content).lower()
        if key in ("latent", "unobserved") and value in ("", *_YES):
            return True
        if (key == "observed" and value in _NO) or (key in ("type", "nodetype") and value == "latent"):
            return True
    return False


def about_hiding(attributes: Mapping[str, str]) -> dict[str, str]:
    """The attributes that :func:`is_latent` looks at."""
    return {name: value for name, value in attributes.items() if _plain(name).removeprefix("is") in _HIDING}


@lru_cache(maxsize=256)
def _plain(word: str) -> str:
    return re.sub(r"[\W_]", "", word.lower())


def _mark(key: str, value: str, a: str, b: str) -> int:
    mark = _MARKS.get(_plain(value) or value)
    if mark is None:
        raise GraphError(
            f"The edge between {listing((a, b))} has {shown(value)} as its {shown(key)}, which is no known "
            "mark. Use tail, arrow or circle."
        )
    return mark


def bootstrap_shares(line: str, a: str, symbol: str, b: str) -> tuple[float, float]:
    """The share of samples with this very edge, and that with none, which Tetrad writes after an edge."""
    shares = {said: float(share.replace(",", ".")) for said, share in _SHARE.findall(line)}
    turned = symbol[::-1].translate(str.maketrans("<>", "><"))
    own = (
        rf"{re.escape(x)} {re.escape(mark)} {re.escape(y)}(?: \w\w)*"
        for x, mark, y in ((a, symbol, b), (b, turned, a))
    )
    pattern = "|".join(own)
    found = [share for said, share in shares.items() if re.fullmatch(pattern, said)] if shares else []
    return sum(found) or shares.get("edge", math.nan), shares.get("no edge", 0.0)


def doubt_absent(absences: list[float], notes: Notes) -> None:
    """Doubts the edges that most bootstrap samples lack. Each edge has its share in ``absences``."""
    if count := sum(share > 0.5 for share in absences):
        text = f"The bootstrap shares show {counted(count, 'edge')} to be absent from most samples."
        notes.doubt(
            "mostly-absent", f"{text} Each share is a weight, so a threshold removes these.", threshold=0.5
        )
