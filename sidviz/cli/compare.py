"""``sidviz compare``: score estimates against a truth."""

import argparse
import json
from pathlib import Path

import sidviz
from sidviz.cli import files
from sidviz.cli.flags import AIDS
from sidviz.cli.inputs import matching, read, read_truth
from sidviz.cli.output import Console, Row, message, progress, text_table
from sidviz.figures.scores import AID_TITLES, other_shds
from sidviz.formats.tables.table import csv_text
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import isolated, listing, shown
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
        {"--csv": args.csv, "--report": args.report, "--page": args.page},
        inputs=[args.true, *args.estimates],
        formats=[args.true_format, args.estimate_format],
    )
    true, true_is_matrix = read_truth(args)
    if args.page:
        _check_fits_a_page(true)
    aids = [f"aid-{name}" for name in AIDS if name in args.aid or "all" in args.aid]
    rows: list[Row] = []
    reported = []
    unused = {pair.partition("=")[0] for pair in args.pair}
    for path in args.estimates:
        if console.is_lost and not (args.report or args.page):
            break  # Nobody is left to read further scores.
        try:
            estimate, is_matrix = read(path, args, "estimate", known=true.nodes)
            unused.difference_update(estimate.nodes)
            comparison = _compare(true, estimate, true_is_matrix or is_matrix, args)
            rows.append(_with_aids(_result(path, comparison), comparison, aids, args.estimate_kind))
        except (GraphError, MemoryError) as error:
            text = message(error)
            if not text.startswith((f"{isolated(path)}: ", f"Cannot open {isolated(path)}: ")):
                text = f"{isolated(path)}: {text}"
            console.complain(text)
            rows.append({"estimate": path, "error": text})
            continue
        if args.json:
            console.write(json.dumps(rows[-1]) + "\n")
        if args.report or args.page:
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
    if reported and args.page:
        from sidviz.board.page.offline import page_html
        from sidviz.board.state.session import Session

        for _, comparison in reported:
            _check_fits_a_page(comparison.true)  # An estimate may have added nodes.
        sessions = [Session.of(comparison, (Path(args.true).name, name)) for name, comparison in reported]
        files.write(args.page, page_html(sessions, progress()), console)
    return 0 if len(scored) == len(rows) else 2


def _check_fits_a_page(true: Graph) -> None:
    from sidviz.board.state.workspace import MAX_NODES

    if true.size > MAX_NODES:
        raise GraphError(
            f"--page takes up to {MAX_NODES:,} nodes, and there are {true.size:,}. Use --report instead."
        )


def _compare(true: Graph, estimate: Graph, has_matrix: bool, args: argparse.Namespace) -> sidviz.Comparison:
    comparison = sidviz.compare(
        true,
        estimate,
        bounds=args.bounds,
        adjustment=args.adjustment,
        match=matching(args, estimate),
        hidden=args.hidden,
        estimate_kind=args.estimate_kind,
        progress=progress(),
    )
    if has_matrix and (hint := transposition_hint(comparison.true, comparison.estimate)):
        # The public class takes assignments, though the engine's does not.
        comparison.notes = tuple(dict.fromkeys((*comparison.notes, hint)))  # type: ignore[misc]
    return comparison


def _result(path: str, c: sidviz.Comparison) -> Row:
    count = c.extensions
    return {
        "estimate": path,
        "kind": str(c.estimate_structure.kind),
        "nodes": list(c.nodes),
        "shd": c.shd,
        "dne": c.dne,
        "sid_lower": c.sid_lower,
        "sid_upper": c.sid_upper,
        "exact": c.exact,
        "extensions": count if count is None or count < 1e300 else None,  # Beyond what JSON readers hold.
        "shd_conventions": other_shds(c),
        "notes": list(c.notes),
    }


def _with_aids(row: Row, c: sidviz.Comparison, aids: list[str], kind: str | None) -> Row:
    """An AID that does not apply is empty, and a note says why."""
    distances: Row = {}
    notes = []
    for aid in aids:
        if why := obstacle(c.true, c.estimate, aid, kind):
            distances[_AID_KEYS[aid]] = None
            notes.append(f"There is no AID, because {why}.")
        else:
            scored = score(c.true, c.estimate, adjustment=aid, estimate_kind=kind, progress=progress())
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
