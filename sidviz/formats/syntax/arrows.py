"""Typed arrows: ``a -> b <- c``, ``a -- {b c}``, a lone name, quoted names, ``#`` comments.

Whatever else is on a line is understood, noted or refused. It never becomes part of a name.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from sidviz.formats.common import bare_names, edge_count
from sidviz.formats.common.attributes import bootstrap_shares, doubt_absent, is_latent
from sidviz.formats.common.collector import Collector, stated_weight
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import Found, clean_name, ends_of
from sidviz.formats.common.text import FLAG, QUOTED, SYMBOL, quote, quote_if_needed, unquote
from sidviz.formats.syntax.dagitty import annotate
from sidviz.graph import Graph, GraphError
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import isolated, listing, shown

_ATTRIBUTES = rf"(?:{FLAG}|\[\s*+[A-Za-z_]{{2,}}+\s*+=[^\[\]]*+\])"
_QUOTED = rf"{QUOTED}|“[^”“]*+”|‘[^‘’]*+’|'[^']*+'(?!\w)"
_TOKEN = re.compile(
    rf"""\s*+(?:
        (?P<comment>(?:\#|//).*) | (?P<edge>{SYMBOL}) | (?P<end>[;,]) | (?P<quoted>{_QUOTED})
        | (?P<attributes>{_ATTRIBUTES}) | (?P<group>\{{[^{{}}]*+\}})
        | (?P<word>(?:\w++(?!-)|(?!{SYMBOL}|{_ATTRIBUTES})[^\s;,"])++) | (?P<stray>\S)
    )""",
    re.VERBOSE,
)
_SPACED_SYMBOL = re.compile(rf" (?:{SYMBOL})|(?:{SYMBOL}) ")
_SIGN = r"[ox!?/\\.+]"
_SIGN_AFTER = re.compile(rf"({_SIGN}) ++(?!{SYMBOL}|{_ATTRIBUTES}|//|\d*+\.\d)(\w++|[^\s;,#(\[])")
_BULLET = re.compile(
    rf"\s*+(?:(?:[-*] \[[ xX]\]|[-*+–—>]|\d++[.):]|\(\d++\)|\[\d++\]|[a-z]\))\s++"
    rf"|[•◦▪‣·]\s*+|[●○■□◆◇►▶▸⁃]\s++)(?!{SYMBOL})(?=\S)"
)
_NUMBERED = re.compile(r" *+\d++\. ++[^\W\d]")
_NUMBERED_END = re.compile(rf"^[^#\n]*?(?:->|<-|--|[→←]){_NUMBERED.pattern}", re.MULTILINE)
_ROW_NUMBER = re.compile(r"\A\s*+(\d{1,9})(?:\s++|\))(?=[^\W\d])")
_RULE = re.compile(r"\s*+(?:[-=_*]{3,}+|```\w*+)\s*+")
_SECTION = r"(?:(?:un|bi)?directed(?: edges| arcs)?|(?:graph )?(?:edges|arcs|links|arrows|nodes|variables))"
_SECTION_LINE = re.compile(rf"{_SECTION}|(?:cp)?dag", re.IGNORECASE)
_HEADING = re.compile(
    rf"""\s*+\**+(?:(?P<section>{_SECTION})\**+:\**+(?:\s|$)|(?P<title>[^"'“\#;:*]++)(?:\**+:\**+|\*\*)\s*+$)""",
    re.IGNORECASE,
)
_SIDE_HEADING = re.compile(r"^#++ *+(?:ground )?(truth|estimate)(?:d graph)?:? *+$", re.I | re.M)
_LABELLED_LINK = re.compile(r"--(?<![-<]--)(?<! o--)(?!>|o )([^-\n;]{1,41}+)-->")
_BOOTSTRAP = re.compile(rf"\s\[(?:no edge|[^\s\[\]]++ {SYMBOL} [^\[\]]++|edge)\]:\d.*")
_LAG_INSIDE = re.compile(r"^(\w[\w ]*) --\(?(\d++)\)?--> (\w++(?: \w++)*+) *+(?:\(.*\))?$", re.MULTILINE)
_NO_EDGES = re.compile(r"\[.*+|^[^\w\n]*+$", re.MULTILINE)  # Where a symbol need not be an edge.
_FILE_NAME = re.compile(r"[/\\].*\.\w{2,7}$|\.(?:csv|tsv|txt|dot|json|xlsx|npy|gml|graphml|bif)$")

_Flags = defaultdict[str, dict[str, str]]
"""The attributes of each node."""


@dataclass(slots=True)
class _Place:
    """What stands between two arrows: a name, or a group of them."""

    names: list[str]
    bare: bool = False
    """Whether it is one name without quotes."""
    attributes: str = ""


@dataclass(slots=True)
class _Statement:
    line: int
    places: list[_Place] = field(default_factory=list)
    symbols: list[str] = field(default_factory=list)
    half: str = ""
    """A name with an x or an o that could also be half of an arrow."""


def read(text: str) -> Found:
    edge_count.refuse_early("arrows", _NO_EDGES.sub("", text))
    graph = Collector()
    if {side.lower()[:4] for side in _SIDE_HEADING.findall(text)} >= {"trut", "esti"}:
        raise GraphError("There are headings for both a truth and an estimate. Give each graph by itself.")
    text = _LAG_INSIDE.sub(r"\1 -> \3 [lag=\2]", text) if "-->" in text else text
    statements = _parse(text, graph.notes)
    if labelled := _LABELLED_LINK.search(text):
        graph.notes.assume(
            "link-text",
            f"{shown(labelled[1].strip())} was read as a node. If it is the text of a Mermaid link, "
            "start with “graph TD”.",
            format="mermaid",
        )
    last, elsewhere = defaultdict[str, set[str]](set), set[str]()
    for statement in statements:
        for place in statement.places:
            if place.bare and statement.symbols and place is statement.places[-1]:
                last[place.names[0]].update(statement.places[-2].names)
            else:
                elsewhere.update(place.names)
    tails = bare_names.tails_to_cut(last, elsewhere, graph.notes)
    flags: _Flags = defaultdict(dict)
    for statement in statements:
        end, weight = statement.places[-1], math.nan
        if end.bare and (tail := tails.get(end.names[0])):
            end.names, weight = [tail.stem], tail.weight
        try:
            _add(graph, statement, weight, flags)
        except GraphError as error:
            raise _on_line(statement.line, error) from None
    _check_lone_names(statements, graph.notes)
    _check_bare_names(statements, graph, text)
    graph.hide([name for name, own in flags.items() if is_latent(own)])
    annotate(graph, flags)
    is_declared = len(statements) > 1 and not (statements[0].symbols or statements[1].symbols)
    return graph.found(feedback=True, declares_order=is_declared)


def _on_line(number: int, error: GraphError) -> GraphError:
    return type(error)(f"Line {number}: {str(error).rstrip('.')}.")


def _parse(text: str, notes: Notes) -> list[_Statement]:
    statements: list[_Statement] = []
    titles: list[str] = []
    absences: list[float] = []
    has_edges = after_title = False
    has_numbered_names = ". " in text and _NUMBERED_END.search(text)  # As in "1. age -> 2. pay".
    for number, line in enumerate(_without_row_numbers(text.split("\n"), notes), 1):
        if _RULE.fullmatch(line):
            continue
        if (bullet := _BULLET.match(line)) and not (has_numbered_names and _NUMBERED.match(line)):
            line = line[bullet.end() :]
        if (heading := _HEADING.match(line)) and not re.search(SYMBOL, heading[0]):
            line = line[heading.end() :]
            if heading["title"] and not _SECTION_LINE.fullmatch(heading["title"]):
                titles.append(heading["title"].strip())
                after_title = has_edges
        try:
            parsed = list(_statements(_BOOTSTRAP.sub("", line) if "]:" in line else line, number))
            if "]:" in line and len(parsed) == 1 and len(parsed[0].symbols) == 1:
                first, second = parsed[0].places
                share, absent = bootstrap_shares(line, first.names[0], parsed[0].symbols[0], second.names[0])
                second.attributes += f" weight={share}" * (share > 0)
                absences.append(absent)
            kinds = {bool(statement.symbols) for statement in parsed}
            if "," in line and len(kinds) == 2 and ";" not in line:
                raise GraphError("a comma separates whole edges. Write one edge at a time, or quote the name")
            if True in kinds and after_title:
                raise GraphError(
                    f"the edges under {shown(titles[-1])} may be a second graph. Keep one per file, "
                    "or put # before the heading"
                )
        except GraphError as error:
            raise _on_line(number, error) from None
        has_edges |= True in kinds
        statements += parsed
    doubt_absent(absences, notes)
    if titles:
        notes.assume("title", f"Read as a heading: {listing(map(shown, titles))}.")
    return statements


def _statements(line: str, number: int) -> Iterator[_Statement]:
    statement = _Statement(number)
    words: list[str] = []
    for token in _TOKEN.finditer(line.rstrip() + "\n;"):
        kind, value = token.lastgroup, token[token.lastgroup or 0]
        if kind == "stray":
            raise GraphError("a quote is not closed")
        if kind == "word":
            if words and token[0].startswith("\t") and value[0].isalpha():
                raise GraphError(f"a tab separates {shown(value)} from a name. Remove it, or quote the name")
            words.append(value)
            continue
        if kind == "edge" and (len(words) > 1 or value.endswith("-")):
            statement.half = _half_arrow(token, words) or statement.half
        if words:
            _add_place(statement, _Place([_name(" ".join(words))], bare=True))
            words = []
        name_is_due = len(statement.places) == len(statement.symbols)
        if kind == "quoted":
            _add_place(statement, _Place([_name(value)]))
        elif kind == "group":
            _add_place(statement, _Place(_members(value[1:-1])))
        elif kind in ("edge", "attributes") and name_is_due:
            raise GraphError(f"a name is missing before {isolated(value[:40])}")
        elif kind == "edge":
            statement.symbols.append(value)
        elif kind == "attributes":
            statement.places[-1].attributes += f" {value[1:-1]}"
        elif kind == "end" and statement.places:
            if name_is_due:
                raise GraphError(f"a name is missing after {statement.symbols[-1]}")
            _check_links(statement)
            yield statement
            statement = _Statement(number)


def _half_arrow(token: re.Match[str], before: list[str]) -> str:
    """The name beside an arrow, if it may hold half of that arrow. One that surely does is refused.

    A sign that touches an arrow and stands apart from the name, as in ``b --x c``, may be part of it.
    """
    symbol, touches = token["edge"], token[0].startswith("-")
    first = before[-1] if touches and len(before) > 1 and re.fullmatch(_SIGN, before[-1]) else ""
    last = _SIGN_AFTER.match(token.string, token.end()) if symbol.endswith("-") else None
    # Without any space around the arrow, as in "gene x->y", there is nothing to stand apart from.
    is_apart = token.string[token.end()].isspace() if first else last and token[0][0].isspace()
    if not (is_apart or first == "o" or (first and last)):
        return ""
    sign, word = (last[1], last[2]) if last else (first, before[-2])
    if sign in "ox" and not (first and last) and not bare_names.is_letter(word):
        return f"{sign} {word}" if last else " ".join(before)
    if first == "o":
        raise GraphError(f"o{symbol} needs a space on both sides. If the o ends a name, quote that")
    drawn = first + symbol + (last[1] if last else "")
    raise GraphError(f"{shown(drawn)} is no known edge. Use ->, <- or --, or quote the name beside it")


def _add_place(statement: _Statement, place: _Place) -> None:
    if len(statement.places) > len(statement.symbols):
        before = shown(statement.places[-1].names[-1])
        raise GraphError(f"an arrow is missing between {before} and {shown(place.names[0])}")
    statement.places.append(place)


def _members(inside: str) -> list[str]:
    """The names in a group. Commas separate them, or else spaces do."""
    unquoted = re.sub(_QUOTED, "", inside)
    if re.search(rf'{SYMBOL}|"', unquoted) or not inside.strip(" \t,;"):
        raise GraphError("braces hold only names, as in a -> {b c}")
    word = r"[^\s,;][^,;]*+" if re.search("[,;]", unquoted) else r"\S++"
    tokens = [token.strip() for token in re.findall(rf"{_QUOTED}|{word}", inside)]
    for token in tokens:
        if not re.fullmatch(_QUOTED, token):
            bare_names.check_bare_name(token)
    return list(map(_name, tokens))


def _name(token: str) -> str:
    in_quotes = len(token) > 1 and token[0] + token[-1] in ("“”", "‘’", "''")
    name = clean_name(token[1:-1] if in_quotes else unquote(token))
    if not name:
        raise GraphError("a name is empty")
    return name


def _add(graph: Collector, statement: _Statement, weight: float, flags: _Flags) -> None:
    """Adds the nodes and edges to the graph, and the nodes' attributes to ``flags``."""
    attributes: dict[str, str] = {}
    for place in statement.places:
        for name in place.names:
            if place.bare and name not in graph.index:
                bare_names.check_bare_name(name)
            graph.node(name)
        attributes = _attributes(place.attributes) if place.attributes else {}
        # At the end of a chain they are the edge's, but for DAGitty's bare flags.
        is_last = bool(statement.symbols) and place is statement.places[-1] and not is_latent(attributes)
        for name in place.names if attributes else ():
            flags[name] |= {key: value for key, value in attributes.items() if not (is_last and value)}
        is_default = not statement.symbols and place.names[0] in ("node", "edge", "graph")
        renames = "label" in attributes and (not statement.symbols or place is not statement.places[-1])
        if renames or (is_default and any(attributes.values())) or "invis" in attributes.get("style", ""):
            raise GraphError("this is DOT. Put “digraph {” before the text and “}” after it")
    for left, symbol, right in zip(statement.places, statement.symbols, statement.places[1:]):
        # As in DOT, the attributes at the end of a chain hold for all its edges.
        own = attributes | _attributes(right.attributes) if right.attributes else attributes
        for a in left.names:
            for b in right.names:
                ends = graph.marks.ends(own, ends_of(symbol), a, b) if own else ends_of(symbol)
                size = stated_weight(own["weight"], a, b) if "weight" in own else weight
                graph.edge(a, b, ends, size, own)


def _attributes(text: str) -> dict[str, str]:
    pairs = re.findall(rf"(\w++)(?:\s*+=\s*+({QUOTED}|[^\s,;]++))?", text)
    return {key: unquote(value) for key, value in pairs}


def _check_bare_names(statements: list[_Statement], graph: Collector, text: str) -> None:
    """Refuses or doubts the names without quotes that, beside the others, look like syntax."""
    bare = dict.fromkeys(place.names[0] for each in statements for place in each.places if place.bare)
    edges = [statement for statement in statements if statement.symbols]
    earlier = {name for each in edges for place in each.places[:-1] for name in place.names}
    later = {name for each in edges for place in each.places[1:] for name in place.names}
    bare_names.check_together(list(bare), earlier & later, graph.notes)
    halves = {each.half: False for each in edges if each.half}
    bare_names.suspect(halves, "may hold the end of an arrow", "", graph.notes)
    following = (b.places[0] for a, b in pairwise(statements) if a.line == b.line and b.symbols)
    linked = {
        name: word[1] in graph.index or bare_names.is_letter(word[1])
        for name in (place.names[0] for place in following if place.bare)
        if name not in later and (word := re.fullmatch(r"(?:and then|and|then) (.++)", name))
    }
    bare_names.suspect(linked, "seems to start with a word between two edges", "Remove it", graph.notes)
    starts = defaultdict[str, set[str]](set)
    for each in edges:
        if each.places[0].bare:
            starts[each.places[0].names[0]].update(each.places[1].names)
    if all(" " in name or "." in name for name in starts):
        bare_names.check_starts(starts, later, graph.notes)
    for name in ("None", "NA", "NULL", "nan"):
        if name in bare and name not in starts and any(name in each.places[-1].names for each in edges):
            graph.notes.assume(
                "none-as-node", f"{shown(name)} was read as a node. If it means none, leave out its arrow."
            )
    if any(len(statement.places) > 2 for statement in statements):
        outer = {name for each in statements for name in each.places[0].names + each.places[-1].names}
        inner = [name for name in bare if name not in outer]
        bare_names.check_run_on(inner, graph.index, not _SPACED_SYMBOL.search(text), graph.notes)


def _check_lone_names(statements: list[_Statement], notes: Notes) -> None:
    """Checks the names without an arrow, which may be a title, a weight or a whole graph in quotes."""
    edges = [statement for statement in statements if statement.symbols]
    joined = {name for statement in edges for place in statement.places for name in place.names}
    edge_lines = {statement.line for statement in edges}
    if not edges and len({each.places[0].names[0] for each in statements}) < len(statements):
        notes.doubt("no-edges", "Names repeat, but no arrow joins them. If they are pairs, write a -> b.")
    for statement in statements:
        place = statement.places[0]
        name, start = place.names[0], f"Line {statement.line}: {shown(place.names[0])}"
        if name in joined or place.attributes:
            continue
        if not edges and re.search(rf"\S {SYMBOL} \S", name):
            raise GraphError(f"{start} is in quotes, so it would be one node. Remove the quotes.")
        if not place.bare:
            continue
        is_weight = statement.line in edge_lines and re.fullmatch(r"-?\d*+\.\d++|[\d.]++%", name)
        is_odd = not re.search(r"\w", name) or "=" in name or (not edges and _FILE_NAME.search(name))
        is_odd = is_odd or (not edges and re.search(r"[<>~]", name)) or name == "etc."
        if " " in name or is_weight or is_odd or (edges and _SECTION_LINE.fullmatch(name)):
            raise GraphError(
                f"{start} has no arrow. Put it in quotes if it is one node, or after # if it is a title."
            )
        if statement is statements[0] and edges and edges[0] is statements[1]:
            notes.assume(
                "title-as-node",
                f"{start} was read as a node without edges. If it is a title, put # before it.",
            )


def _check_links(statement: _Statement) -> None:
    """Checks for what was written on or around an arrow.

    In ``a --0.8--> b`` the number is written on the arrow, and ``$a → b$`` is one formula.
    """
    first, last = statement.places[0].names[0], statement.places[-1].names[0]
    is_formula = first.rfind("$") == 0 and last.find("$") == len(last) - 1 > 0
    if is_formula and statement.places[0].bare:
        raise GraphError("the edge stands between dollar signs. Remove them, or quote the names")
    for symbol, place in zip(statement.symbols, statement.places[1:-1]):
        if symbol == "--" and place.bare and re.fullmatch(r"\d*+\.\d++|[\d.]++%", place.names[0]):
            raise GraphError(
                f"{shown(place.names[0])} is inside an arrow. Put it after the edge, or quote it"
            )


def _without_row_numbers(lines: list[str], notes: Notes) -> list[str]:
    """Takes row numbers off the lines.

    ``1 a -> b`` starts with a row number only if the other edges go on counting, and differ in more.
    """
    numbers, rests = [], set()
    for line in lines:
        if not line.lstrip().startswith("#") and re.search(SYMBOL, line):
            if not (number := _ROW_NUMBER.match(line)):
                return lines
            numbers.append(int(number[1]))
            rests.add(line[number.end() :])
    if len(rests) < 2 or numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return lines
    notes.assume("row-numbers", "The numbers before the edges were read as row numbers.")
    return [_ROW_NUMBER.sub("", line) if re.search(SYMBOL, line) else line for line in lines]


def write(graph: Graph, *, keep_order: bool = True) -> str:
    """A graph as arrows.

    With ``keep_order``, all nodes are listed first if the edges would name them in another order.
    """
    names = [
        quote(name) if _SECTION_LINE.fullmatch(name) or _FILE_NAME.search(name) else quote_if_needed(name)
        for name in graph.nodes
    ]
    lines = [f"{names[a]} -> {names[b]}" for a, b in graph.arrows.tolist()]
    lines += [f"{names[a]} -- {names[b]}" for a, b in graph.lines.tolist()]
    lines += [f"{names[a]} {symbol} {names[b]}" for a, symbol, b in graph.marks]
    marked = [end for a, _, b in graph.marks for end in (a, b)]
    mentioned = dict.fromkeys(graph.arrows.ravel().tolist() + graph.lines.ravel().tolist() + marked)
    hidden = set(map(graph.number, graph.hidden))
    alone = [f"{name} [latent]" if node in hidden else name for node, name in enumerate(names)]
    if keep_order and list(mentioned) != list(range(len(mentioned))):
        lines = alone + lines
    else:
        lines += [line for node, line in enumerate(alone) if node not in mentioned or node in hidden]
    return "".join(f"{line}\n" for line in lines)


FORMAT = Format("arrows", "arrows", read, Writer("Arrows", "txt", write))
