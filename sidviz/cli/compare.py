"""``sidviz compare``: score estimates against a truth."""

import argparse
import json
from pathlib import Path

from sidviz.cli import files
from sidviz.cli.flags import AIDS
from sidviz.cli.inputs import matching, read, read_truth
from sidviz.cli.output import Console, Row, message, progress, text_table
from sidviz.figures.scores import AID_TITLES
from sidviz.formats.tables.table import csv_text
from sidviz.graph import Graph, GraphError
from sidviz.graph.matching.nodes import match_nodes
from sidviz.graph.phrases import isolated, listing, shown
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import obstacle, score
from sidviz.metrics.transposition import transposition_hint

_CSV_COLUMNS = (
    "estimate",
    "kind",
    "sid_lower",
    "sid_upper",
    "exact",
    "shd",
    "dne",
    "extensions",
    "notes",
    "error",
)
_AID_KEYS = {"aid-parents": "parent_aid", "aid-ancestors": "ancestor_aid", "aid-optimal": "oset_aid"}


def run(args: argparse.Namespace, console: Console) -> int:
    files.check(
        {"--csv": args.csv, "--report": args.report, "--page": args.page, "--figure": args.figure},
        inputs=[args.true, *args.estimates],
        formats=[args.true_format, args.estimate_format],
    )
    if args.figure or args.figure_pair or args.figure_untitled:
        _check_figure(args)
    true, true_is_matrix = read_truth(args)
    if args.page:
        _check_fits_a_page(true)
    aids = [f"aid-{name}" for name in AIDS if name in args.aid or "all" in args.aid]
    rows: list[Row] = []
    reported = []
    unused = {pair.partition("=")[0] for pair in args.pair}
    for path in args.estimates:
        if console.is_lost and not (args.report or args.page or args.figure):
            break  # Nobody is left to read further scores.
        estimate = None
        try:
            estimate, is_matrix = read(path, args, "estimate", known=true.nodes)
            unused.difference_update(estimate.nodes)
            comparison = _compare(true, estimate, true_is_matrix or is_matrix, args)
            rows.append(_with_aids(_row(path, comparison), comparison, aids, args.estimate_kind))
        except (GraphError, MemoryError) as error:
            text = message(error)
            if estimate is not None or isinstance(error, MemoryError):  # Reading names the file itself.
                text = f"{isolated(path)}: {text}"
            console.complain(text)
            rows.append({"estimate": path, "error": text})
            continue
        if args.json:
            console.write(json.dumps(rows[-1]) + "\n")
        if args.report or args.page or args.figure:
            reported.append((Path(path).name, comparison))
    scored = [row for row in rows if "error" not in row]
    if unused and len(scored) == len(args.estimates):
        names = listing(map(shown, sorted(unused)))
        console.complain(f"--pair had no effect for {names}: no estimate has such a node.")
    if args.csv and scored:
        files.write(args.csv, _csv(rows, aids), console)
    if scored and not args.json and args.csv != "-":
        console.write(_scores(scored, aids))
    if reported and args.report:
        from sidviz.figures.report import report_html

        files.write(args.report, report_html(Path(args.true).name, reported), console)
    if reported and args.figure:
        from sidviz.figures.paper import figure_svg

        figure = figure_svg(reported[0][1], args.figure_pair, titles=not args.figure_untitled)
        files.write(args.figure, figure, console)
    if reported and args.page:
        from sidviz.board.page.offline import page_html
        from sidviz.board.state.session import Session

        for _, comparison in reported:
            _check_fits_a_page(comparison.true)  # An estimate may have added nodes.
        sessions = [Session.of(comparison, (Path(args.true).name, name)) for name, comparison in reported]
        files.write(args.page, page_html(sessions, progress()), console)
    return 0 if len(scored) == len(rows) else 2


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


def _compare(true: Graph, estimate: Graph, has_matrix: bool, args: argparse.Namespace) -> Result:
    both = match_nodes(true, estimate, matching(args, estimate), args.hidden)
    hint = transposition_hint(both.true, both.estimate) if has_matrix else None
    notes = (*both.all_notes, hint) if hint else both.all_notes
    options = {"bounds": args.bounds, "adjustment": args.adjustment, "estimate_kind": args.estimate_kind}
    return score(both.true, both.estimate, notes=notes, progress=progress(), **options)


def _row(path: str, result: Result) -> Row:
    count = result.extensions
    return {
        "estimate": path,
        "kind": str(result.estimate_structure.kind),
        "nodes": list(result.nodes),
        "shd": result.shd,
        "dne": result.dne,
        "sid_lower": result.sid_lower,
        "sid_upper": result.sid_upper,
        "exact": result.exact,
        "extensions": count if count is None or count < 1e300 else None,  # Beyond what JSON readers hold.
        "shd_conventions": result.other_shds,
        "notes": list(result.notes),
    }


def _with_aids(row: Row, result: Result, aids: list[str], kind: str | None) -> Row:
    """An AID that does not apply is empty, and a note says why."""
    distances: Row = {}
    notes = []
    for aid in aids:
        if why := obstacle(result.true, result.estimate, aid, kind):
            distances[_AID_KEYS[aid]] = None
            notes.append(f"There is no AID, because {why}.")
        else:
            scored = score(
                result.true, result.estimate, adjustment=aid, estimate_kind=kind, progress=progress()
            )
            distances[_AID_KEYS[aid]] = scored.sid_lower
    return row | distances | {"notes": [*row["notes"], *dict.fromkeys(notes)]}


def _csv(rows: list[Row], aids: list[str]) -> str:
    columns = (*_CSV_COLUMNS, *(_AID_KEYS[aid] for aid in aids))
    flat = [row | {"notes": " ".join(row.get("notes", ()))} for row in rows]
    return csv_text([columns, *([row.get(key) for key in columns] for row in flat)])


def _scores(rows: list[Row], aids: list[str]) -> str:
    lines = [
        {
            "estimate": row["estimate"],
            "kind": row["kind"],
            "SID": _sid(row),
            "SHD": row["shd"],
            "DNE": row["dne"],
            **{AID_TITLES[aid]: _aid(row[_AID_KEYS[aid]]) for aid in aids},
        }
        for row in rows
    ]
    text = text_table(lines)
    for row in rows:
        if row["notes"]:
            text += f"\n{isolated(row['estimate'])}:\n" + "".join(f"  {note}\n" for note in row["notes"])
    return text


def _aid(distance: int | None) -> str:
    return "undefined" if distance is None else str(distance)


def _sid(row: Row) -> str:
    lower, upper = row["sid_lower"], row["sid_upper"]
    if lower is None:
        return "undefined"
    text = str(lower) if lower == upper else f"{lower} to {upper}"
    return text if row["exact"] else f"{text} (not exact)"
