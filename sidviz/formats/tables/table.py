"""Rows and cells of delimited text, however it was saved."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

from sidviz.graph import GraphError

_HEAD_ROWS = 60
_WORDS = {"true": 1.0, "t": 1.0, "wahr": 1.0, "vrai": 1.0, "false": 0.0, "f": 0.0, "falsch": 0.0, "faux": 0.0}
_WORDS |= dict.fromkeys(("na", "n/a", "#n/a", "null", "none", "<na>"), math.nan)
_OPAQUE = re.compile(r'"[^"\n]*+"|\[\d*+,\d*+\]')  # Quoted cells, and the [1,] that R prints.
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*+)"|(\S+)')
_OTHER_QUOTES = re.compile(r"(?<![^\s,;|])(?:'([^'\n]++)'|“([^“”\n]++)”|‘([^‘’\n]++)’)(?![^\s,;|])")
_FORMULA = re.compile(r"'*[=+\-@]")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def length(self) -> int:
        """The number of cells up to the last that is not blank."""
        return next((k for k in range(len(self.cells), 0, -1) if self.cells[k - 1]), 0)

    @property
    def filled(self) -> int:
        """The number of cells that are not blank."""
        return len(self.cells) - self.cells.count("")


class Table:
    """Rows that are read once. The first few are kept, to decide on the layout."""

    def __init__(self, rows: Iterable[Row], lines: Sequence[str] = (), delimiter: str = "") -> None:
        self.ruled = False  # Whether a line is drawn under the first row, as in Markdown.
        self.lines, self.delimiter = lines, delimiter  # The text behind the rows, if they come from text.
        self._rest = (row for row in rows if any(row.cells))
        head = list(islice(self._rest, _HEAD_ROWS))
        if not head:
            raise GraphError("The table is empty.")
        # A table need not start in the first column. A title may start anywhere.
        body = [row for row in head if row.filled > 1] or head
        self.indent = min(next(k for k, cell in enumerate(row.cells) if cell) for row in body)
        self.head = [self._shifted(row) for row in head]

    def commented_header(self) -> list[str]:
        """The cells of a comment right above the first row, which is where numpy.savetxt puts a header."""
        above = self.lines[self.head[0].line - 2] if self.lines and self.head[0].line > 1 else ""
        if not above.startswith("#"):
            return []
        return [cell.strip() for cell in above.lstrip("# ").split(self.delimiter.strip(" ") or None)]

    def rows(self, start: int) -> Iterator[Row]:
        """All rows from that place in the head. Those after the head can be had only once."""
        return chain(self.head[start:], map(self._shifted, self._rest))

    def _shifted(self, row: Row) -> Row:
        keep = not self.indent or any(row.cells[: self.indent])
        return row if keep else Row(row.line, row.cells[self.indent :])


def numbered(rows: Iterable[list[str]]) -> Table:
    """A table of cells that do not come from lines of text. Its rows count as lines, from 1."""
    return Table(Row(line, cells) for line, cells in enumerate(rows, 1))


def number(cell: str) -> float | None:
    """A cell as a number: with a decimal point or comma, TRUE or FALSE, or a word for NaN. Else None."""
    try:
        return None if "_" in cell else float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return _WORDS.get(cell.lower())


def mostly_numbers(cells: Collection[str]) -> bool:
    return 2 * sum(number(cell) is not None for cell in cells) > len(cells)


def split(text: str) -> Table:
    """The table in a text, by its likeliest delimiter and without its comments."""
    if text.lstrip().startswith("[[") or re.match(r"\s*\[\s*\[", text[:100]):  # Nested lists, printed.
        text = re.sub(r"\]\s*+,?", "\n", re.sub(r"\s+", " ", text)).replace("[", " ")
    # networkx follows each edge with a dictionary of its attributes.
    if text.rstrip().endswith("}"):
        text = re.sub(r"\{[^{}\n]*+\}$", _weight_attribute, text, flags=re.M)
    lines = _with_double_quotes(text).split("\n")
    from_the_end = (line for line in reversed(lines) if line.strip() and not line.startswith("#"))
    delimiter = delimiter_of(list(islice(from_the_end, _HEAD_ROWS))[::-1])
    bare = ("" if _is_comment(line, delimiter) else line for line in lines)
    if delimiter == " ":
        return Table((Row(count, _spaced(line)) for count, line in enumerate(bare, 1)), lines, delimiter)
    return Table(_delimited(bare, delimiter), lines, delimiter)


def _with_double_quotes(text: str) -> str:
    """Turns other quotes around names into double ones.

    Single and curly quotes are quotes only if no name below the first line goes without.
    """
    if '"' in text or not any(mark in text for mark in "'“‘"):
        return text
    requoted = _OTHER_QUOTES.sub(lambda cell: f'"{cell[cell.lastindex or 0]}"', text)
    first, _, rest = requoted.strip().partition("\n")
    cells = re.finditer(r"[^\s,;|]++", _OPAQUE.sub("", rest or first))
    return requoted if all(number(cell[0]) is not None for cell in cells) else text


def _weight_attribute(attributes: re.Match[str]) -> str:
    weight = re.search(r"""['"]weight['"]: (?:np\.\w++\()?([^,(){}]++)""", attributes[0])
    return weight[1] if weight else ""


def _is_comment(line: str, delimiter: str) -> bool:
    if line.startswith("#"):
        return line[1:2] in " #" or delimiter == " " or delimiter not in line
    return len(line) == 5 and line.startswith("sep=")


def delimiter_of(lines: list[str]) -> str:
    """The first of tab, semicolon, comma and bar that half of the lines have, or else a space."""
    bare = [_OPAQUE.sub("x", line[:4000]).strip(" ") for line in lines]
    for delimiter in "\t;,|":
        if 2 * sum(delimiter in line for line in bare) >= max(1, len(bare)):
            last = bare[-1].split()[1:]
            decimal_commas = delimiter == "," and last and all(re.fullmatch(r"-?\d+(,\d+)?", c) for c in last)
            spaced_too = decimal_commas and not re.search(r",\D|\D,|,.*,", bare[-1].split()[0] + " ")
            return " " if spaced_too else delimiter
    return " "


def _spaced(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"').strip() for quoted, bare in _SPACED_CELL.findall(line)]


def _delimited(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            # A quoted name may hold a line break, but a quote that is never closed swallows whole rows.
            if reader.line_num > start and any("\n" in cell and delimiter in cell for cell in cells):
                raise GraphError(f"Line {start}: a quote is not closed.")
            yield Row(start, list(map(str.strip, cells)))
            start = reader.line_num + 1
    except csv.Error:
        raise GraphError(f"Line {start}: a quote is not closed, or a cell is far too long.") from None


def cell_name(cell: str) -> str:
    """A cell as a name, without the guard that :func:`csv_text` puts before a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no text can run as a formula in a spreadsheet."""
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return out.getvalue()


def records_csv(records: Sequence[Mapping[str, object]]) -> str:
    """A header and a row for each of some records with the same keys."""
    return csv_text([list(records[0]), *(list(record.values()) for record in records)])
