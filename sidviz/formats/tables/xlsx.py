"""Excel workbooks. The chosen sheet, or the first that holds anything, is read as a table."""

import io
import warnings
from collections.abc import Iterator
from itertools import chain
from typing import Any

from sidviz.formats.common.format import Format
from sidviz.formats.tables.numpy_files import open_archive, sheet_number
from sidviz.formats.tables.table import Row, Table
from sidviz.graph import GraphError
from sidviz.graph.notes import Note, assumed
from sidviz.graph.phrases import shown

_MAX_ROWS = 1_048_576  # Excel's own limit; a file can claim more.
_MAX_CELLS = 20_000_000


def sheet_names(data: bytes) -> list[str]:
    return [sheet.title for sheet in _sheets(data)]


def read(data: bytes, chosen: str | int | None = None) -> tuple[Table, list[Note]]:
    sheets = _sheets(data)
    if chosen is not None:
        titles = [sheet.title for sheet in sheets]
        place = sheet_number(chosen, titles, "There is no sheet {}. The workbook has {}.")
        return Table(_rows(sheets[place])), []
    for sheet in sheets:
        rows = _rows(sheet)
        if first := next(rows, None):
            note = assumed("sheet", f"Of {len(sheets)} sheets, {shown(sheet.title)} was read.")
            return Table(chain([first], rows)), [note] if len(sheets) > 1 else []
    raise GraphError("The workbook is empty.")


def _sheets(data: bytes) -> list[Any]:
    import openpyxl  # With defusedxml installed, it refuses XML entities.

    open_archive(data)
    with warnings.catch_warnings(action="ignore"):
        return list(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # What a sheet declares about its size is often wrong.
    cells, width = 0, 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        width = max(width, len(values))
        cells += width if values else 0
        if cells > _MAX_CELLS or line > _MAX_ROWS:
            raise GraphError(f"The sheet spans more than {_MAX_CELLS:,} cells, which is the limit.")
        row = ["" if value is None else str(value).strip() for value in values]
        if any(row):
            yield Row(line, row + [""] * (width - len(row)))


FORMAT = Format("xlsx", "Excel workbook", read, signature=lambda _, names: "xl/workbook.xml" in (names or ()))
