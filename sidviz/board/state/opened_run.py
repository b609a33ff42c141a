"""From a run of a study to the board."""

from dataclasses import replace
from pathlib import PurePath

from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import SIDES, Workspace, from_matched, with_matched, with_sources
from sidviz.studies.inputs import File, name_of
from sidviz.studies.runs import Options, Run


def workspace_of(
    run: Run, options: Options, note: str, title: str, beside: Workspace | None = None
) -> Workspace:
    """A workspace for one run.

    ``title`` names the estimate. ``beside`` lends its positions and the title of its truth.
    """
    true, estimate = run.loaded()
    both = (options := run.own(options)).matched(true.graph, estimate.graph)
    opened = with_matched(beside, both, notes=(note,)) if beside else from_matched(both, notes=(note,))
    sources = {
        side: (Source.of(given) if isinstance(given, File) else given).beside(other.graph)
        for side, given, other in zip(SIDES, (run.true, run.estimate), (estimate, true))
        if isinstance(given, File | Source)
    }
    # A remedy reads the file again, and would undo what other options have settled.
    is_plain = options.match == "name" and not (options.hidden or options.hide_missing)
    return replace(
        with_sources(opened, sources if is_plain else {}),
        from_matrix=true.is_matrix or estimate.is_matrix,
        titles=(beside.titles[0] if beside else PurePath(name_of(run.true) or "").name, title),
        estimate_kind=options.estimate_kind,
    )
