"""What a console prints around a graph, taken off before the format is detected.

Text that is no printout passes through unchanged. Lines are blanked, not removed, where that keeps the
line numbers of messages true.
"""

import re
from dataclasses import dataclass, field

from sidviz.formats.tables import literals
from sidviz.formats.tables.table import Row, Table, number, numbered
from sidviz.graph import GraphError
from sidviz.graph.notes import Notes

_SAMPLE = 20_000  # Characters, from each end.
_PROMPT = re.compile(r"(?:\s*+^(?:>>>? |> (?=[\w.]++(?:[($@]|$| <-))|In \[\d*+\]: ).*+)++", re.MULTILINE)
_OUTPUT = re.compile(r"(?=\s*+[OP])(?:\s*+Out ?\[\d++\]: ?)?(?:\s*+Parameter containing:\n)?")
_AMAT_TYPE = re.compile(r'\nattr\(,"type"\)\n\[1\] "(?:amat\.)?(cpdag|pag)"\s*+\Z')
_KNITTED = re.compile(r"^(?:##|#>)(?: |$)", re.MULTILINE)
_ASSIGNMENT = re.compile(
    r"\s*+([\w.]++) *+(?:=|<-(?= *+'[^']*+\n))(?=\s*+(?:[\[({]|r?['\"]|[\w.]++\()| *+\n)"
)
_STRING = re.compile(r"""r?(?:(\"{3}|'{3})(.*)\1|(["'])((?:(?!\3)[^\\]|\\.)*+)\3);?""", re.DOTALL)
_CALL = re.compile(
    r"(?:\w++\.)*+(array|matrix|[tT]ensor|\w*Edge\w*View|\w*DiGraph|\w*Bayesian\w*|DAG|\w*AdjacencyView)\("
)
_KEYWORDS = re.compile(r",\s*+(?:dtype|device|grad_fn|requires_grad|shape)=")
_NUMBERS = re.compile(r"(?:[\s\d.,;\[\]+−eE-]++|True|False|true|false|nan|NaN|inf)*+")
_ELLIPSIS = re.compile(r"(?<![^\s,\[|])(?:\.\.\.|…|⋮|⋯)(?![^\s,\]|])")
_OMITTED = re.compile(
    r"\[ reached (?:getOption|'max')|^# \S++ (?:with )?[\d,]++ more (?:row|variable)|^ *+---$(?=\n *+\d++:)"
    r"|suppressing \d++ (?:columns|rows)|^Output (?:is truncated|exceeds the)",
    re.MULTILINE,
)
_FOOTER = re.compile(r"^\[?(\d++) rows [x×] \d++ columns\]?$", re.MULTILINE)
_TYPES = re.compile(r"^(?: *+<[a-z]{3,6}>){2,}+ *+$", re.MULTILINE)  # Under the header of a tibble.
_DOTTED = re.compile(
    r"\s*+(?:Adjacency Matrix 'amat' \(.{1,30}\) of type .(\w++).:|\d++ x \d++ sparse Matrix of class .*+)"
)
_RULE = re.compile(r"^(?=.*\|) *+\|?+(?: *+:?+-++:?+ *+[|+]?+){2,}+ *+$", re.MULTILINE)
_MATLAB_BLOCK = re.compile(r"^ *+Columns? \d++(?: through \d++| and \d++)?:? *+$", re.MULTILINE)
_BNLEARN_MODEL = re.compile(r"^ *+model:\s++((?:\[[^\[\]]++\]\s*+)++)", re.MULTILINE)
_LINGAM = re.compile(r"(\S.*?) <--- (\S.*?)(?: \(b[<>]0\))? \(([\d.]++%)\)")
_EDGE_STRINGS = re.compile(r"""\[(?:\s*+(['"])[^'"\n]+? (?:[<o-]-[->o]|<-|->|--) [^'"\n]++\1,?)++\s*+\]""")
_NO_EDGES = {
    r"\A\s*+(?:\w*Graph|DAG|Bayesian\w*+) (?:named .{1,80} )?with \d++ nodes and \d++ edges\s*+\Z": (
        "networkx's summary of a graph, which lists no edges. Print graph.edges instead"
    ),
    r"\A\s*+<[\w.]++ (?:object )?at 0x\w++>\s*+\Z": (
        "the address of a Python object, not its content. Print its edges or its matrix instead"
    ),
    r"\A\s*+(?:<Compressed Sparse|<COOrdinate|<\d++x\d++ sparse"
    r"|\(\d++, \d++\)\t|\(np\.int\d\d\(\d++\), np\.int\d\d\(\d++\)\)\t)": (
        "a printout of a SciPy sparse matrix. Print matrix.toarray() instead, or save it with save_npz"
    ),
    r"^ *+\[(?:partially directed|undirected) graph\]": (
        "bnlearn's summary of a graph with undirected edges, which lists none. Print arcs(x) instead"
    ),
    r"\A\s*+(?:Object of class .(?:pcAlgo|fciAlgo)|A graphNEL graph with)": (
        'R\'s summary of a graph. Print as(x, "amat") for pcalg, or as(x, "matrix") for a graphNEL'
    ),
    r"\A\s*+Empty DataFrame\nColumns: ": "pandas' summary of a table with no rows, which holds no graph",
    r"^DAG\[\d++\]: ": "lingam's list of bootstrap graphs. Print model.adjacency_matrix_ instead",
    r"^ *+1\.0++e[-+]\d++ \*$": "a MATLAB printout with a common factor. Save it with writematrix instead",
}
_CUT_SHORT = (
    "The printout is cut short, so part of the graph is missing. Save it to a file instead, "
    "as with numpy.savetxt, DataFrame.to_csv or write.csv."
)


@dataclass
class Printed:
    """The text or the table in a printout, and what the printout says about how to read it."""

    content: str | Table
    has_header: bool = False
    """Whether the table is an edge list that starts with a header."""
    direction: str | None = None
    coding: str | None = None
    notes: Notes = field(default_factory=Notes)


def unwrap(text: str) -> Printed:
    text, said = _without_console(text)
    printed = _content(text, said)
    if "adjacency_matrix_" in said and not (printed.direction or re.search(r"\.T\b|transpose\(", said)):
        printed.direction = "column-to-row"
        printed.notes.assume("stated-direction", "lingam's adjacency_matrix_ runs from column to row.")
    return printed


def _without_console(text: str) -> tuple[str, str]:
    """The output alone, and the command or the variable that stood before it."""
    said = ""
    if prompt := _PROMPT.match(text):
        said, text = prompt[0], "\n" * prompt[0].count("\n") + text[prompt.end() :]
        text = text.rstrip().removesuffix("\n>>>").removesuffix("\n>>").removesuffix("\n>")
    if output := _OUTPUT.match(text):
        text = text[output.end() :]
    if text.lstrip().startswith(("## ", "#> ")):
        lines = [line for line in text.split("\n") if line.strip()]
        if len(lines) > 1 and all(map(_KNITTED.match, lines)):
            text = _KNITTED.sub("", text)
    if assignment := _ASSIGNMENT.match(text):
        rest = text[assignment.end() :].lstrip(" ")
        body = rest.strip()
        is_value = body.startswith(("[", "(", "{")) or _CALL.match(body) or _STRING.fullmatch(body)
        if is_value or rest.startswith("\n"):
            said, text = f"{said} {assignment[1]}", rest
    if string := _STRING.fullmatch(text.strip()):
        inside = string[2] if string[1] else string[4]
        # In arrows text, a quoted line is the name of a node.
        if string[1] or assignment or re.search(r"(?<!\\)\\n|\n|^(?:\w++ *+){1,3}\{.*\} *+$", inside):
            text = literals.unescaped(inside)
    return text, said


def _content(text: str, said: str) -> Printed:
    """What a console's output holds. ``said`` is the command or the variable that stood before it."""
    sample = text if len(text) <= 2 * _SAMPLE else f"{text[:_SAMPLE]}\n{text[-_SAMPLE:]}"
    for pattern, what in _NO_EDGES.items():
        if re.search(pattern, sample, re.MULTILINE):
            raise GraphError(f"This is {what}.")
    body = text.strip()
    has_bracket = body.startswith(("[", "(", "{")) or _CALL.match(body)
    if has_bracket and (printed := _bracketed(body, said)):
        return printed
    is_markdown = _RULE.search(sample[:_SAMPLE])
    has_block = any("{" in line and not (is_markdown and "|" in line) for line in sample.split("\n"))
    if has_block or body.startswith("<"):
        return Printed(text)
    _check_whole(sample)
    if "model:" in sample and (model := _BNLEARN_MODEL.search(text)):
        return Printed("".join(map(str.strip, model[1].split("\n"))))
    if " <--- " in sample[:500]:
        found = [_LINGAM.fullmatch(line.strip()[:500]) for line in body.split("\n") if line.strip()]
        if all(found):
            rows = [[match[2], "->", match[1], match[3]] for match in found if match]
            return Printed(numbered([["from", "edge", "to", "probability"], *rows]), has_header=True)
    if is_markdown:
        return Printed(_markdown(text))
    if _MATLAB_BLOCK.match(body.partition("\n")[0]):
        return Printed(_matlab_blocks(body))
    return _frame(text, sample)


def _frame(text: str, sample: str) -> Printed:
    """A matrix or a data frame, without the lines that R and pandas print above and below it."""
    printed = Printed(text)
    if typed := _DOTTED.match(text):
        text = "\n" * typed[0].count("\n") + re.sub(r"(?<= )\.(?!\S)", "0", text[typed.end() :])
    elif 'attr(,"type")' in sample and (typed := _AMAT_TYPE.search(text)):
        text = text[: typed.start()]
    if typed and typed[1] == "pag":
        printed.coding = "pcalg-pag"
    elif typed and typed[1]:
        printed.direction = "column-to-row"
        printed.notes.assume("stated-direction", "pcalg's amat runs from column to row.")
    if _FOOTER.search(sample) or _TYPES.search(sample):
        text = _TYPES.sub("", _FOOTER.sub("", text))
    printed.content = text
    if text.lstrip("\n").startswith(" ") or "\\\n" in sample:
        printed.content = _aligned(text) or _named_by_rows(text) or _unwrapped(text)
    return printed


def _check_whole(sample: str) -> None:
    """Refuses a printout in which rows or columns were left out."""
    if _OMITTED.search(sample):
        raise GraphError(_CUT_SHORT)
    for line in sample.split("\n"):
        if _ELLIPSIS.search(line) and not line.lstrip().startswith(("#", "//", "%")):
            cells = re.findall(r"[^\s,\[\]|]++", _ELLIPSIS.sub("", line))
            if 2 * sum(number(cell) is not None or cell == ".." for cell in cells) >= len(cells):
                raise GraphError(_CUT_SHORT)


def _bracketed(body: str, said: str) -> Printed | None:
    """Reads an array or a Python literal. Whatever else starts with a bracket is left to others."""
    if call := _CALL.match(body):
        said, body = f"{said} {call[1]}", body[call.end() :].strip()
        keywords = _KEYWORDS.search(body)
        body = body[: keywords.start()] if keywords else body.removesuffix(")")
    body = body.removesuffix(";")
    if body.startswith("([[") and body.endswith("]])") and _NUMBERS.fullmatch(body[1:-1]):  # Without “array”.
        body = body[1:-1]
    if "np." in body:
        body = re.sub(r"np\.(?:float|int|uint)\d++\(([^()]*+)\)", r"\1", body)
    if _NUMBERS.fullmatch(body):
        rows_of_tensor = body.count("[") - 1 if call and call[1] == "tensor" and "." not in body else 0
        if rows_of_tensor == 2 and body.count(",") > 3:
            raise GraphError("This tensor of two rows looks like an edge_index. Print edge_index.T.tolist().")
        return _array(body)
    if _EDGE_STRINGS.fullmatch(body):
        edges = (literals.unescaped(each[1:-1]) for each in re.findall(literals.STRING, body))
        return Printed("\n".join(edges))
    if "..." in body and _ELLIPSIS.search(re.sub(literals.STRING, "x", body)):
        raise GraphError(_CUT_SHORT)
    # A model string and R's rows start with a bracket too, and JSON objects have their own reader.
    is_literal = re.match(r"\(|\[\s*+[\[({]|\{\s*+(?:['(]|\d)", body)
    has_parents = body.startswith("{") and literals.PARENTS.search(said)  # Unknown to that reader.
    is_model = re.match(r"\[\([^\[\],]*+\]\[", body)  # Its first name starts with a bracket.
    if is_model or not (is_literal or has_parents or _is_closed_json(body)):
        return None
    return _literal(body, said, is_call=bool(call))


def _literal(body: str, said: str, *, is_call: bool) -> Printed | None:
    """Reads a Python value that lists edges. ``is_call`` is whether it stood in a call, as ``DAG(...)``."""
    notes = Notes()
    try:
        rows = literals.rows(literals.parse(body), said, notes)
    except literals.Unreadable:
        if re.match(r"\{\s*+'", body):
            return Printed(literals.as_json(body))
        if re.match(r"[\[{]\s*+\(|\(\s*+['\"(]", body):
            raise GraphError(
                "Cannot read this Python value as edges. Give a list such as [('a', 'b'), ('b', 'c')]."
            ) from None
        return Printed(body) if is_call else None
    if body.lstrip("[( \n")[:1].isdecimal() and _is_square(rows):
        return _array(body.replace("(", "[").replace(")", "]"))
    if not any(rows[0]):
        return Printed(numbered(rows[1:]))
    if [cell.lower() for cell in rows[1][:2]] in (["from", "to"], ["source", "target"]):
        rows.pop(1)
    return Printed(numbered(rows), has_header=True, notes=notes)


def _is_closed_json(body: str) -> bool:
    """Whether this is a JSON object of lists that name only its own keys."""
    start = re.match(r'\{\s*+"([^"]*+)"\s*+:\s*+\[\s*+["\]]', body)
    if not start or start[1] in literals.DOCUMENT:
        return False
    try:
        value = literals.parse(body)
    except (literals.Unreadable, GraphError):
        return False
    return isinstance(value, dict) and all(
        isinstance(names, list) and all(isinstance(name, str) and name in value for name in names)
        for names in value.values()
    )


def _is_square(rows: list[list[str]]) -> bool:
    """Whether a few tuples are the rows of a matrix: as edges, they would hold a self-loop."""
    is_binary = all(row[0] in ("0", "1") and row[1] in ("0", "1") for row in rows[1:])
    return len(rows) <= 4 and is_binary and any(row[0] == row[1] for row in rows[1:])


def _array(body: str) -> Printed | None:
    """A matrix in brackets, as NumPy or MATLAB writes it."""
    if "..." in body or body.count("[") > body.count("]"):
        raise GraphError(_CUT_SHORT)
    if re.match(r"(?:\[\s*+){3}", body) and re.search(r"\]\s*+\]\s*+,?\s*+\[", body):
        raise GraphError("This is a stack of several matrices. Print one of them.")
    if not body.strip("[] \n"):
        raise GraphError("The list is empty, so there is no graph in it.")
    if body.count("[") == 1 and body.endswith("]"):  # MATLAB
        return Printed(body[1:-1].replace(";", "\n").replace(",", " "))
    return Printed(body) if re.match(r"\[\s*+\[", body) else None


def _markdown(text: str) -> Table:
    rows = []
    for line, content in enumerate(text.split("\n"), 1):
        if "|" in content and not _RULE.match(content):
            cells = re.split(r"(?<!\\)\|", content.strip().removeprefix("|").removesuffix("|"))
            bare = (re.sub(r"^(\*\*|`)(.+)\1$", r"\2", cell.strip()) for cell in cells)
            rows.append(Row(line, [re.sub(r"\\([|_*])", r"\1", cell) for cell in bare]))
    if sum(1 for _ in _RULE.finditer(text)) > 1 and re.search(r"\| *+\n[^|\n]*+\n[^|]*+\|", text):
        raise GraphError("The text holds several tables. Keep one of them.")
    table = Table(rows)
    table.ruled = True
    return table


def _matlab_blocks(body: str) -> str:
    """Joins the blocks of columns in which MATLAB prints a wide matrix."""
    blocks = [[line for line in block.split("\n") if line.strip()] for block in _MATLAB_BLOCK.split(body)[1:]]
    if len(set(map(len, blocks))) > 1:
        raise GraphError(_CUT_SHORT)
    return "\n".join(map(" ".join, zip(*blocks)))


def _aligned(text: str) -> Table | None:
    """Reads a data frame with spaces in its names, which pandas sets at least two spaces apart."""
    if re.search(r'["\t,;]', text) or not re.search(r"[^\W\d] \w", text):
        return None
    lines = enumerate(text.split("\n"), 1)
    top, *rows = (Row(line, re.split(r" {2,}+", cells.strip())) for line, cells in lines if cells.strip())
    if len(top.cells) < 2 or {len(row.cells) for row in rows} != {len(top.cells) + 1}:
        return None
    return Table([Row(top.line, ["", *top.cells]), *rows])


def _named_by_rows(text: str) -> Table | None:
    """Reads R's printout of a matrix with spaces in its names.

    R sets names one space apart even if they hold spaces. The names of the rows show where each ends.
    """
    top, *lines = (Row(line, [cells]) for line, cells in enumerate(text.split("\n"), 1) if cells.strip())
    header = top.cells[0].split()
    if len(header) <= len(lines):
        return None
    rows = [Row(row.line, row.cells[0].strip().rsplit(None, len(lines))) for row in lines]
    names = [row.cells[0] for row in rows]
    return Table([Row(top.line, ["", *names]), *rows]) if " ".join(names).split() == header else None


def _unwrapped(text: str) -> str:
    """Joins the blocks of columns in which pandas and R print a wide table."""
    lines = [line.rstrip().removesuffix("\\") for line in text.split("\n") if line.strip()]
    labels = ["".join(line.split(None, 1)[:1]) for line in lines]
    if len(lines) < 4 or labels[1] not in labels[3:]:
        if text.lstrip("\n").partition("\n")[0].rstrip().endswith("  \\"):
            raise GraphError(_CUT_SHORT)
        return text
    period = labels.index(labels[1], 3) - 1
    is_wrapped = (
        all(line.startswith(" ") for line in lines[::period])
        and all(len(lines[k].split()) + 1 == len(lines[k + 1].split()) for k in (0, period))
        and all(label == labels[k % period] for k, label in enumerate(labels) if k % period)
    )
    if not is_wrapped:
        return text
    if len(lines) % period:
        raise GraphError(_CUT_SHORT)
    rows = [" ".join(lines[::period])]
    for k in range(1, period):
        rows.append(" ".join([labels[k], *(line.lstrip()[len(labels[k]) :] for line in lines[k::period])]))
    return "\n".join(rows)
