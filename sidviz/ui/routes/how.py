"""The page “How SID works”. Its pictures and numbers come from the examples, scored as on any other page."""

from functools import cache

import streamlit as st

from sidviz.board.state.examples import example_workspace
from sidviz.board.state.session import Session
from sidviz.diagnosis.explain import explain
from sidviz.figures.grid import verdict_grid
from sidviz.figures.marks import on_pair
from sidviz.figures.scene import Stage
from sidviz.figures.svg_grid import grid_svg
from sidviz.figures.svg_scene import scene_svg
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import score
from sidviz.ui.common.components import picture
from sidviz.ui.common.widgets import own_jobs, say

_MISTAKES = (
    ("Reversed", "mediator", ("smoking", "tar")),
    ("Forbidden", "mediator", ("smoking", "cancer")),
    ("Open path", "confounder", ("exercise", "health")),
)
_CONFOUNDED = ("smoking", "cancer")


def show(session: Session, explorer: st.Page) -> None:
    own_jobs().abandon()

    def open_button(example: str, key: str, pair: tuple[str, str] | None = None) -> None:
        if st.button("Open in the explorer", key=f"open-{key}"):
            session.load_example(example)
            if pair:
                session.look(pair=pair)
            session.episodes.skip_entry()
            st.switch_page(explorer)

    with st.container(key="prose"):
        st.header("How SID works")
        st.markdown(
            "A causal graph is for answering one kind of question: *if I set **i**, what happens to **j**?* "
            "The recipe is to **adjust for the parents of i**, its direct causes. To adjust for something is "
            "to compare like with like: to learn what coffee does, compare smokers with smokers and "
            "non-smokers with non-smokers, then average."
        )
        st.markdown(
            "The **Structural Intervention Distance** (SID) follows that recipe with the estimate's parents, "
            "and counts the ordered pairs (i, j) for which the true graph says the answer is wrong. The "
            "**Structural Hamming Distance** (SHD) counts the edges that are missing, extra or turned."
        )
        result, stage = _scored("h2")
        svgs = [
            scene_svg(stage.scenes["truth"], "Truth"),
            scene_svg(stage.scenes["estimate"], f"Estimate: SHD {result.shd}"),
            grid_svg(verdict_grid(result), f"Wrong pairs: SID {result.sid_text}"),
        ]
        _row(svgs, "count")
        st.markdown(
            f"One reversed edge spoils {result.sid_text} effects. One *extra* edge has the same SHD "
            f"and spoils {_scored('h1')[0].sid_text}. Counting edges cannot tell the two mistakes apart."
        )
        open_button("h2", "count")

        st.subheader("Three ways to be wrong")
        st.markdown(
            "In the heatmap, row i and column j hold the reason: a purple **R** for reversed, an orange "
            "**F** for forbidden, a blue **O** for open path. In the truth, a yellow band follows the "
            "offending path, and what the estimate adjusts for is boxed."
        )
        for column, (title, example, pair) in zip(st.columns(3), _MISTAKES):
            with column:
                picture(_offending_path(example, pair, title), f"mistake-{title}", height=320)
                say(explain(_scored(example)[0], *pair).text)
                open_button(example, title, pair)

        st.subheader("When the estimate is a class of DAGs")
        result, stage = _scored("chain")
        st.markdown(
            f"PC and GES leave some edges undirected. This CPDAG stands for {result.extensions} DAGs, its "
            f"*extensions*. Each has its own score, so SID is a range: {result.sid_text}."
        )
        svgs = [
            scene_svg(stage.scenes["estimate"], "Estimate"),
            scene_svg(stage.scenes["best"], f"Best extension: SID {result.sid_lower}"),
            scene_svg(stage.scenes["worst"], f"Worst extension: SID {result.sid_upper}"),
        ]
        _row(svgs, "class")
        open_button("chain", "class")

        st.subheader("Hidden causes, and what FCI cannot tell")
        result, stage = _scored("fci")
        svgs = [
            _offending_path("unmeasured", _CONFOUNDED, "A hidden cause"),
            scene_svg(stage.scenes["estimate"], "FCI's estimate of A → C ← B, C → D"),
            grid_svg(verdict_grid(result), f"SID {result.sid_text}"),
        ]
        _row(svgs, "hidden")
        left, right = st.columns([1, 2])
        with left:
            st.markdown(
                "A dashed node is **hidden**: paths run through it, but nobody can adjust for it. This one "
                "makes smoking look like a cause. Effects that no formula can recover are *not "
                "identifiable*, and left out."
            )
            open_button("unmeasured", "hidden", _CONFOUNDED)
        with right:
            st.markdown(
                "FCI allows for hidden causes, and draws a circle where it cannot tell an arrowhead from a "
                f"tail. This estimate gets {result.sid_lower} effects wrong, but leaves "
                "those marked **U** *undetermined*. They count in the upper figure, so that saying nothing "
                "does not win. This way of scoring is our own, not the paper's."
            )
            open_button("fci", "fci")

        st.subheader("What SID does not say")
        st.markdown(
            "- It ignores extra edges that do no harm. DNE, the difference in the number of edges, notices "
            "them.\n- It is not symmetric: it matters which graph is the truth.\n"
            "- It counts wrong effects, not how wrong they are. *How large is the bias?*, below "
            "the board, shows that.\n"
            "- It tries only one recipe. **Other**, on the SID card, has more: SID with smallest sets, "
            "symmetric SID, and Parent-, Ancestor- and Oset-AID, which adjust for the parents, all ancestors "
            "or the optimal set."
        )
        st.caption(
            "J. Peters and P. Bühlmann, Structural Intervention Distance (SID) for Evaluating Causal Graphs, "
            "arXiv:1306.1043."
        )


def _row(svgs: list[str], key: str) -> None:
    for number, (column, svg) in enumerate(zip(st.columns(len(svgs)), svgs)):
        with column:
            picture(svg, f"{key}-{number}", height=340)


def _offending_path(example: str, pair: tuple[str, str], title: str) -> str:
    result, stage = _scored(example)
    return scene_svg(
        stage.scenes["truth"].marked(on_pair(result, explain(result, *pair)).marks["truth"]), title
    )


@cache
def _scored(example: str) -> tuple[Result, Stage]:
    workspace = example_workspace(example)
    result = score(workspace.truth, workspace.observed_estimate)
    return result, Stage(result, workspace.positions)
