"""Columns and attributes that say yes or no to each edge, as when a language model was asked of each pair."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sidviz.formats.common.found import Found, unused
from sidviz.formats.common.roles import Columns
from sidviz.graph.phrases import counted, shown

_YES = (
    "accept(?:ed)?|approved|confirmed|keep|kept|retained|included?|supported|significant|present|valid|causal"
)
_DROPPED = "rejected|removed|dropped|discarded|excluded|pruned|deleted|refuted"
_NO = f"{_DROPPED}|reject|remove|drop|discard|exclude|absent|invalid|denied|unsupported|insignificant"
_WORDS = {
    True: re.compile(rf"yes|y|{_YES}"),
    False: re.compile(rf"no|n|{_NO}|(?:not|non|no)[ _-]?(?:{_YES}|edge|link|relation(?:ship)?)"),
}
_FLAGS = {"true": True, "t": True, "false": False, "f": False}
_DIGITS = {"1": True, "1.0": True, "0": False, "0.0": False}
_ABOUT_THE_EDGE = re.compile(
    rf"{_YES}|{_DROPPED}|status|answer|verdict|decision|response|judg|exist|predict|cause|(?:is|has)_?edge"
)
_NO_VERDICTS = {"weight", "lag", "id", "source", "target", "from", "to", "cause", "effect", "parent", "child"}
_ABOUT_ITS_KIND = re.compile(
    r"activat|inhibit|stimulat|repress|positive|negative|polarity|sign(?!if)|direct|orient|(?<!f)lag|linear"
    r"|latent|hidden|visible|circular|collider|loop|curved|dashed|selected"
)


@lru_cache(maxsize=1024)
def accepts(name: str, value: str) -> bool | None:
    """Whether a value in the column of that name accepts its edge. None if it says neither."""
    value = value.strip(" .\"'").lower()
    flag = (_FLAGS | _DIGITS | {"yes": True, "no": False}).get(value)
    if flag is not None:
        return flag != bool(re.search(_DROPPED, name.lower()))
    return next((said for said, words in _WORDS.items() if words.fullmatch(value)), None)


def is_telling(name: str, value: str, *, in_table: bool = False) -> bool:
    """Whether the value is likely to be a verdict, rather than some other property of an edge.

    Drawing tools give edges many flags of their own, so outside a table True and False need a telling name.
    """
    plain = value.strip().lower()
    if accepts(name, value) is None:
        return False
    needs_name = plain in _DIGITS or (not in_table and (plain in _FLAGS or len(plain) == 1))
    return bool(_ABOUT_THE_EDGE.search(name.lower())) or not (
        needs_name or _ABOUT_ITS_KIND.search(name.lower())
    )


def verdicts_in(attributes: Mapping[Any, object]) -> dict[str, bool]:
    """The verdicts among the attributes of one edge."""
    return {
        name: bool(accepts(name, str(value)))
        for name, value in attributes.items()
        if name not in _NO_VERDICTS and isinstance(name, str) and is_telling(name, str(value))
    }


def judged(found: Found, columns: Columns | None) -> Found:
    """Keeps the edges that the column with the role ``accepted`` says yes to, or doubts an unused “no”."""
    count, columns = len(found.edges), columns or {}
    if "accepted" not in columns:
        for name, said in found.verdicts.items():
            if rejected := len(said) - sum(said.values()):
                text = (
                    f"{shown(name)} says no to {counted(rejected, 'edge')} of {count:,}, but all were kept."
                )
                remedy = {**columns, "accepted": name}
                found.notes.doubt(
                    "verdicts-unused", f"{text} To drop those, give it the role “accepted”.", columns=remedy
                )
                break
        return found
    if columns["accepted"] is None:
        return found
    if (name := str(columns["accepted"])) not in found.verdicts:
        found.notes.append(unused(f"All edges were kept, since none has a verdict in {shown(name)}."))
        return found
    kept = np.array([edge for edge, is_yes in found.verdicts[name].items() if is_yes], dtype=np.intp)
    text = f"Kept the {len(kept):,} of {counted(count, 'edge')} that {shown(name)} says yes to."
    found.notes.assume("accepted-rows", text)
    lags = None if found.lags is None else found.lags[kept]
    return replace(
        found, edges=found.edges[kept], ends=found.ends[kept], weights=found.weights[kept], lags=lags
    )
