"""What the name of a column says about its role, and what a cell with a mark or a sign means."""

import re
from collections.abc import Collection

from sidviz.formats.common.found import ARROW, CIRCLE, HEAD, LINE, TAIL, EndMarks, ends_of
from sidviz.formats.common.text import SYMBOL
from sidviz.formats.tables.table import cell_name


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


FROM = _set("from source src cause parent tail regulator tf von ursache start origin upstream predictor")
TO = _set("to target dst dest destination effect child head nach wirkung end tgt downstream response")
# These are common nodes too, so they count only in a row that is known to be a header.
LOOSE = {"from": FROM | _set("exposure treatment regulatory"), "to": TO | {"outcome"}}
# Words that only say "this column holds nodes", as in arc.from or Gene1.
FILLER = _set(
    "node nodes id name gene variable var vertex arc arcs edge edges link label index idx symbol feature "
    "protein col column factor item"
)
WEIGHT = _set(
    "weight weights score strength coefficient coef coeff value importance confidence probability prob "
    "frequency freq count beta estimate est effect correlation corr w gewicht"
)
# Columns in which 0 or FALSE says that a listed pair is no edge.
PRESENCE = _set("edge exists exist present label truth true gold connected adjacent link included selected")
LAG = _set("lag lags delay tau offset shift")
SIGN = _set("sign polarity mor mode regulation")
NO_WEIGHT = LAG | SIGN | _set("p pval pvalue q qval qvalue fdr padj id index idx key rank flag type se time")
_MEASURES = (WEIGHT - {"effect", "w"}) | LAG | _set("time size rate duration distance days years")
_NODE_AND_PARENT = (["node", "parent"], ["variable", "parent"])

NUMBERED = re.compile(rf"(v|x|{'|'.join(sorted(FILLER))})[ _.]?([012abij])")  # As in node1 or var_b.
_SYMBOL = re.compile(SYMBOL)
_DRAWN = re.compile(r"[<ox*-][-?][>ox*-]")  # Also tigramite's x-x and -?>, which must not pass unseen.
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")
_TYPES = {"directed": ARROW, "undirected": LINE, "bidirected": (HEAD, HEAD), "bidirectional": (HEAD, HEAD)}
# These are marks only in a column that is known to hold marks.
_WEAK_TYPES = dict.fromkeys(("-", "none", "line"), LINE) | dict.fromkeys((">", "forward", "arrow"), ARROW)
_WEAK_TYPES |= dict.fromkeys(("<", "back", "backward", "reverse", "reversed"), (HEAD, TAIL))
_WEAK_TYPES["both"] = HEAD, HEAD
_ENDPOINTS = dict.fromkeys(("tail", "none", "-", "-1"), TAIL)
_ENDPOINTS |= dict.fromkeys(("arrow", "arrowhead", "head", "normal", ">", "<", "1"), HEAD)
_ENDPOINTS |= dict.fromkeys(("circle", "odot", "o", "2"), CIRCLE)


def words(cell: str) -> list[str]:
    """The words of a name: ``edge.sourceNode`` has edge, source and node."""
    return [word.lower() for word in _WORD.findall(cell[:100])]


def essence(cell: str) -> str:
    """The one word of a name that is no filler, if there is just one."""
    rest = [word for word in words(cell) if word not in FILLER]
    return rest[0] if len(rest) == 1 else ""


def names_an_end(cell: str, kind: frozenset[str]) -> bool:
    """Whether a name has a word of that kind and is about a node, unlike timeToEffect or effect_size."""
    own = words(cell)
    telling = kind - {"from", "to"} if {"from", "to"}.intersection(own[1:-1]) else kind
    return bool(telling.intersection(own)) and not _MEASURES.intersection(own)


def are_column_names(cells: list[str]) -> bool:
    """Whether a row holds only words about columns. Fillers alone, as in gene,protein, may be nodes."""
    used = {word for cell in cells for word in words(cell) if not word.isdecimal()}
    telling = FROM | TO | WEIGHT | NO_WEIGHT | {"mark", "endpoint", "interaction"}
    if len(cells) == 2:
        telling = _set("from to source target tf regulator")
    has_words = all(any(map(str.isalpha, cell)) for cell in cells)
    return has_words and bool(used & telling) and used <= telling | FILLER | {"i", "j"}


def named_ends(header: list[str]) -> dict[str, int]:
    """The columns of nodes by their roles, if their names leave no doubt."""
    essences = [essence(cell) for cell in header]
    plain = [k for k, cell in enumerate(header) if words(cell) and FILLER.issuperset(words(cell))]
    plain.sort(key=lambda k: words(header[k]) in (["id"], ["index"]))

    def first(kind: Collection[str]) -> int | None:
        # "effect" may be a size and "start" a time, so the plainest words go first.
        fitting = [k for k, word in enumerate(essences) if word in kind]
        return min(fitting, key=lambda k: essences[k] not in ("from", "to", "source", "target"), default=None)

    source, target = first(FROM | {"sources", "causes"}), first(TO | {"targets", "effects"})
    if source is not None and target is not None:
        return {"from": source, "to": target}
    if (parents := first({"parents"})) is not None and (plain or target is not None):
        return {"to": plain[0] if target is None else target, "parents": parents}
    if (children := first({"children"})) is not None and (plain or source is not None):
        return {"from": plain[0] if source is None else source, "children": children}
    if plain and target is not None and essences[target] == "to":
        return {"from": plain[0], "to": target}
    if plain and source is not None and words(header[plain[0]]) + words(header[source]) in _NODE_AND_PARENT:
        return {"to": plain[0], "parents": source}
    return {}


def is_mark(cell: str) -> bool:
    """Whether this can be nothing but the type of an edge."""
    cell = cell_name(cell)
    return bool(_SYMBOL.fullmatch(cell) or _DRAWN.fullmatch(cell)) or cell.lower() in _TYPES


def is_sign(cell: str) -> bool:
    sign = r"[-+−?/]+|(?:activat|inhibit|repress|stimulat|promot)\w*|positive|negative|unknown|up|down"
    return bool(re.fullmatch(sign, cell_name(cell).lower()))


def mark(cell: str) -> EndMarks | None:
    """The type of an edge, from a column that is known to hold such."""
    cell = cell_name(cell)
    if _SYMBOL.fullmatch(cell):
        return ends_of(cell)
    return _TYPES.get(cell.lower()) or _WEAK_TYPES.get(cell.lower())


def endpoint(cell: str) -> int | None:
    """The mark at one end of an edge."""
    return _ENDPOINTS.get(cell_name(cell).lower().removeprefix("endpoint."))
