"""``sidviz compare``: score estimates against a truth."""

import argparse
import json
from pathlib import Path

import numpy as np

from sidviz.cli import files
from sidviz.cli.inputs import file_of, options_of, read_truth
from sidviz.cli.output import Console, message, progress, remedy_flags, text_table
from sidviz.formats.tables.table import csv_text
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import isolated, listing, shown
from sidviz.metrics.result import Result
from sidviz.studies.conclusions.summary import run_lines
from sidviz.studies.results import ScoredRuns
from sidviz.studies.rows import ScoredRow
from sidviz.studies.runs import AID_COLUMNS, Run, result_of, row_of

_SID_COLUMNS = ("sid_lower", "sid_upper", "exact")
_CSV_COLUMNS = ("estimate", "kind", *_SID_COLUMNS, "shd", "dne", "extensions", "notes", "error")


def run(args: argparse.Namespace, console: Console) -> int:
    outputs = {"--csv": args.csv, "--report": args.report, "--page": args.page, "--figure": args.figure}
    files.check(outputs, [args.true, *args.estimates], formats=[*args.true_format, *args.estimate_format])
    if args.figure or args.figure_pair or args.figure_untitled:
        _check_figure(args)
    options = options_of(args, len(args.estimates) == 1)
    truth = read_truth(args)
    if args.page:
        _check_fits_a_page(truth.graph)
    runs: list[Run] = []
    rows: list[ScoredRow] = []
    reported = []
    is_drawn = args.report or args.page or args.figure
    unused = {pair.partition("=")[0] for pair in args.pair}
    for path in args.estimates:
        if console.is_lost and not is_drawn:
            break  # Nobody is left to read further scores.
        estimate = None
        runs.append(Run(truth, file_of(args, "estimate", path), {"estimate": path}))
        try:
            estimate = runs[-1].estimate.load(truth.graph.nodes)
            unused.difference_update(estimate.graph.nodes)
            comparison = result_of(truth, estimate, options, progress())
            rows.append(row_of(comparison, options))
        except (GraphError, MemoryError) as error:
            text = message(error)
            if estimate is not None or isinstance(error, MemoryError):  # Reading names the file itself.
                text = f"{isolated(path)}: {text}"
            console.complain(text)
            rows.append({"error": text})
            continue
        if args.json:
            console.write(json.dumps(_for_json(path, comparison, rows[-1])) + "\n")
        if is_drawn:
            reported.append((Path(path).name, comparison))
    scored = [row for row in rows if "error" not in row]
    if unused and len(scored) == len(args.estimates):
        names = listing(map(shown, sorted(unused)))
        console.complain(f"--pair had no effect for {names}: no estimate has such a node.")
    if args.csv and scored:
        files.write(args.csv, _csv(ScoredRuns.of(runs, rows, options)), console)
    if scored and not args.json and args.csv != "-":
        console.write(_scores(ScoredRuns.of(runs, rows, options)))
    if reported:
        _draw(args, reported, console)
    return 0 if len(scored) == len(rows) else 2


def _draw(args: argparse.Namespace, reported: list[tuple[str, Result]], console: Console) -> None:
    """Write the report, the figure and the page that were asked for, of these estimates by their names."""
    if args.report:
        from sidviz.figures.report import report_html

        files.write(args.report, report_html(Path(args.true).name, reported), console)
    if args.figure:
        from sidviz.figures.paper import figure_svg

        figure = figure_svg(reported[0][1], args.figure_pair, titles=not args.figure_untitled)
        files.write(args.figure, figure, console)
    if args.page:
        from sidviz.board.page.offline import page_html
        from sidviz.board.state.session import Session

        for _, comparison in reported:
            _check_fits_a_page(comparison.true)  # An estimate may have added nodes.
        sessions = [Session.of(comparison, (Path(args.true).name, name)) for name, comparison in reported]
        files.write(args.page, page_html(sessions, progress()), console)


def _check_figure(args: argparse.Namespace) -> None:
    from sidviz.figures.paper import check_name

    if not args.figure:
        raise GraphError("--figure-pair and --figure-untitled go with --figure FILE.")
    if len(args.estimates) > 1:
        raise GraphError(f"--figure shows one estimate, and there are {len(args.estimates):,}.")
    check_name(args.figure)


def _check_fits_a_page(true: Graph) -> None:
    from sidviz.board.state.distances import MAX_NODES

    if true.size > MAX_NODES:
        raise GraphError(
            f"--page takes up to {MAX_NODES:,} nodes, and there are {true.size:,}. Use --report instead."
        )


def _for_json(path: str, result: Result, row: ScoredRow) -> dict[str, object]:
    return {
        "estimate": path,
        "kind": row["kind"],
        "nodes": list(result.nodes),
        **{key: row.get(key) for key in ("shd", "dne", *_SID_COLUMNS)},
        "extensions": _readable(row["extensions"]),
        "shd_conventions": result.other_shds,
        "notes": list(row["notes"]),
        **{key: row.get(key) for key in AID_COLUMNS.values() if key in row},
    }


def _readable(count: int | None) -> int | None:
    return count if count is None or count < 1e300 else None  # Beyond what JSON readers hold.


def _csv(results: ScoredRuns) -> str:
    keys = (*_CSV_COLUMNS, *(AID_COLUMNS[name] for name in results.options.aid))
    rows = results.records(results.tidy() | {"extensions": results.columns["extensions"]})
    readable = (row | {"extensions": _readable(row["extensions"])} for row in rows)
    return csv_text([keys, *([row[key] for key in keys] for row in readable)])


def _scores(results: ScoredRuns) -> str:
    scored = results.part(np.flatnonzero(~results.failed))
    names = scored.labels["estimate"]
    text = text_table([{"estimate": name} | line for name, line in zip(names, run_lines(scored))])
    for name, notes in zip(names, scored.columns["notes"]):
        if notes:
            text += f"\n{isolated(name)}:\n" + "".join(f"  {note}{remedy_flags(note)}\n" for note in notes)
    return text
