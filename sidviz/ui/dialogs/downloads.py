"""Tables about a comparison, of bounded size, as the app offers them for download."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from sidviz.formats.tables.table import csv_text
from sidviz.graph.pacing import Progress
from sidviz.metrics.claims.base import View
from sidviz.metrics.judging.offending import LISTED_NODES, WrongPair
from sidviz.metrics.judging.truth import Reason, is_wrong
from sidviz.metrics.result import Result

MAX_ROWS = 100_000
_MAX_CHARACTERS = 60_000_000


def wrong_pairs_csv(result: Result, view: View, progress: Progress) -> bytes:
    count = min(_wrong_count(result, view), _row_limit(result))

    def rows() -> Iterator[WrongPair]:
        for number, pair in enumerate(islice(result.wrong_pairs(view), count)):
            progress(number / count)
            yield pair

    return _for_excel(csv_text(chain([WrongPair._fields], rows())))


def wrong_pairs_omissions(result: Result, view: View) -> str:
    """What :func:`wrong_pairs_csv` may leave out, or nothing."""
    count, sentences = _wrong_count(result, view), []
    if count > _row_limit(result):
        sentences.append(
            f"“Wrong pairs” lists the first {_row_limit(result):,} of {count:,}; “Every verdict” has all "
            "pairs, without paths."
        )
    if count and len(result.nodes) > LISTED_NODES:
        sentences.append(
            f"In the CSV and the report, a path or adjustment set of more than {LISTED_NODES} nodes is "
            "shortened with “…”."
        )
    return " ".join(sentences)


def verdicts_csv(result: Result, view: View, progress: Progress) -> bytes:
    """A matrix of reasons: row = intervention, column = target."""
    words = np.array([reason.name.lower() for reason in Reason], dtype=object)

    def rows() -> Iterator[list[str]]:
        yield ["intervention \\ target", *result.nodes]
        for i, reasons in enumerate(result.reasons(view)):
            progress(i / len(result.nodes))
            cells = words[reasons]
            cells[i] = ""
            yield [result.nodes[i], *cells]

    return _for_excel(csv_text(rows()))


def _wrong_count(result: Result, view: View) -> int:
    return int(is_wrong(result.reasons(view)).sum())


def _row_limit(result: Result) -> int:
    """Fewer rows where the names are long."""
    name = 3 + sum(map(len, result.nodes)) / len(result.nodes)
    row = name * 2 * (1 + min(len(result.nodes), LISTED_NODES))
    return max(1, min(MAX_ROWS, int(_MAX_CHARACTERS / row)))


def _for_excel(text: str) -> bytes:
    # The byte-order mark makes Excel read the arrows as UTF-8.
    return text.encode("utf-8-sig")
