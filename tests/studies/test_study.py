"""The public functions, against compare, gadjid and pandas."""

import subprocess

import gadjid
import numpy as np
import pandas as pd
import pytest

import sidviz
from sidviz import Graph, GraphError, compare, compare_many, compare_runs, parse_graph
from sidviz.graph.classes.equivalence import to_cpdag
from sidviz.graph.edit import renamed
from sidviz.graph.phrases import natural
from tests.helpers import H1, H2, ODD_NAMES, G, gadjid_aid, gadjid_sid, random_matrix
from tests.tools import require_tool


def assert_rows_are_comparisons(study, pairs, **options):
    for row, (true, estimate) in zip(study.table.to_dict("records"), pairs, strict=True):
        try:
            c = compare(true, estimate, **options)
        except GraphError as error:
            assert row["error"] == str(error) and pd.isna(row["shd"])
            continue
        expected = c.scores()
        assert {key: None if pd.isna(row[key]) else row[key] for key in expected} == pytest.approx(expected)
        assert row["notes"] == " ".join(c.notes) and pd.isna(row["error"])


def mixed_stack(rng, true, count):
    """DAGs, transposes, classes, cycles, weights, loops and gaps."""
    size = len(true)
    stack = np.array([random_matrix(rng, size, rng.uniform()) for _ in range(count)], dtype=float)
    stack[0], stack[1], stack[2], stack[3] = true, true.T, 0, to_cpdag(sidviz.as_graph(true)).to_numpy()
    stack[4] *= rng.normal(size=(size, size))
    stack[5] = (rng.random((size, size)) < 0.3) & ~np.eye(size, dtype=bool)
    stack[6, 0, 0], stack[7, 0, 1] = 1, np.nan
    stack[8] = stack[8].T - stack[8]
    return stack


@pytest.mark.parametrize("names", ["", "abcdefg", "3120465", "X3 X1 X2 X7 X5 X6 X4"])
@pytest.mark.parametrize("collect", [np.array, list])
def test_every_row_is_what_compare_gives(names, collect):
    rng = np.random.default_rng(len(names))
    for _ in range(4):
        matrix = random_matrix(rng, 7, 0.45)
        true = (
            renamed(sidviz.as_graph(matrix), names.split() if " " in names else list(names))
            if names
            else matrix
        )
        stack = mixed_stack(rng, matrix, 21)
        assert_rows_are_comparisons(compare_many(true, collect(stack)), [(true, each) for each in stack])


@pytest.mark.parametrize("names", ["g c a f b e d", "g C a F b e d", "x10 x2 x33 y1 x4 x5 z"])
@pytest.mark.parametrize("collect", [np.array, list])
def test_only_the_runs_that_fit_better_with_sorted_names_are_doubted(names, collect):
    names, chain = names.split(), np.eye(7, k=1)
    for key in (str, str.casefold, natural):
        places = [sorted(names, key=key).index(name) for name in names]
        matrix = chain[np.ix_(places, places)]
        true, stack = pd.DataFrame(matrix, names, names), [matrix, chain, matrix.T, 0 * matrix]
        study = compare_many(true, collect(stack))
        assert study.table.notes.str.contains("agree far better").tolist() == [False, True, False, False]
        assert_rows_are_comparisons(study, [(true, each) for each in stack])


@pytest.mark.parametrize("size", [2, 9, 40, 70])
def test_a_stack_agrees_with_gadjid(size):
    rng = np.random.default_rng(size)
    true, *stack = (
        random_matrix(rng, size, rng.uniform(0, min(1, 6 / size))).astype(np.int8) for _ in range(30)
    )
    table = compare_many(true, np.array(stack)).table
    assert table.sid_lower.tolist() == [gadjid_sid(true, each) for each in stack]
    assert table.shd.tolist() == [gadjid.shd(true, each)[1] for each in stack]
    table = compare_many(true, stack[:5], aid=["optimal", "ancestors"]).table
    assert table.oset_aid.tolist() == [gadjid_aid(true, each, "optimal") for each in stack[:5]]
    assert table.ancestor_aid.tolist() == [gadjid_aid(true, each, "ancestors") for each in stack[:5]]


def test_classes_and_hidden_causes():
    true = parse_graph("a -> b -> c; b <- u -> d -> c")
    estimates = [
        parse_graph(text) for text in ("a o-> b <-o d; b -> c <- d", "a -- b -- c; d", "a <-> b -> c; d")
    ]
    study = compare_many(true, estimates, hidden=["u"], aid="parents")
    assert study.table.kind.tolist() == ["PAG", "CPDAG", "ADMG"]
    assert study.table.sid_upper.tolist() == [compare(true, e, hidden=["u"]).sid_upper for e in estimates]
    assert study.table.parent_aid.isna().all() and "There is no AID" in study.table.notes[0]


def test_the_baseline_is_near_the_mean_of_guesses_by_gadjid():
    rng = np.random.default_rng(0)
    true = np.triu(np.ones((6, 6), dtype=np.int8), 1)
    orders = [rng.permutation(6) for _ in range(2000)]
    expected = np.mean([gadjid_sid(true, np.ascontiguousarray(true[np.ix_(p, p)])) for p in orders])
    for estimates in (true[None], [Graph.build(sidviz.as_graph(true).nodes, np.argwhere(true))]):
        assert compare_many(true, estimates, baseline=400).table.sid_random[0] == pytest.approx(
            expected, abs=1
        )


@pytest.fixture(scope="module")
def runs():
    rng = np.random.default_rng(3)
    truths = {size: random_matrix(rng, size, 0.5) for size in (10, 4)}
    return [
        {"true": true, "estimate": estimate, "size": size, "method": ODD_NAMES[seed % 3], "seed": seed}
        for size, true in truths.items()
        for seed, estimate in enumerate(mixed_stack(rng, true, 18))
    ]


def test_summaries_are_pandas(runs):
    study = compare_runs(pd.DataFrame(runs))
    assert_rows_are_comparisons(study, [(run["true"], run["estimate"]) for run in runs])
    summary = study.summary(["size", "method"])
    for score in ("sid_lower", "sid_upper", "shd", "arrowhead_precision"):
        expected = (
            study.table.astype({score: float})
            .groupby(["size", "method"])[score]
            .agg(["mean", "std", "count"])
        )
        assert summary.index.tolist() == expected.index.tolist()
        np.testing.assert_allclose(summary[score].to_numpy(), expected.to_numpy())
    assert summary["error", "runs"].sum() == study.table.error.notna().sum() > 0
    assert summary["not_exact", "runs"].sum() == (~study.table.exact).sum() > 0
    assert "<b>x" not in study._repr_html_() and "&lt;b&gt;" in study._repr_html_()


def test_labels_are_sorted_by_the_numbers_in_them_however_long():
    labels = ["10", "run2", "Run10", f"run{'9' * 19}", f"run{10**19}"]
    study = compare_runs([{"true": G, "estimate": G, "name": label} for label in reversed(labels)])
    assert study.summary("name").index.tolist() == labels


def test_whole_weights_count_as_repeats():
    weighted, repeated = compare_many(G, [H1, H2, G], weights=[2, 3, 0]), compare_many(G, [H1] * 2 + [H2] * 3)
    for part in ("mean", "sd"):
        assert weighted.summary()["sid_lower", part].item() == pytest.approx(
            repeated.summary()["sid_lower", part].item()
        )
    pd.testing.assert_frame_equal(weighted.wrong_share(), repeated.wrong_share())


def test_the_latex_table_compiles(runs, tmp_path):
    odd = [*ODD_NAMES, "[a]", "*", r"\input{x} 5% a_b & #^~", "日本"]
    table = compare_runs([run | {"my_label": name} for run, name in zip(runs, odd)]).to_latex("my_label")
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{table}\end{{document}}", "utf-8"
    )
    command = [require_tool("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_what_is_wrong_again_and_again_is_counted_run_by_run():
    rng = np.random.default_rng(5)
    true = random_matrix(rng, 6, 0.5).astype(np.int8)
    stack = [random_matrix(rng, 6, 0.4).astype(np.int8) for _ in range(25)]
    everything = [
        *stack,
        to_cpdag(sidviz.as_graph(true)).to_numpy(),
        to_cpdag(sidviz.as_graph(stack[0])).to_numpy(),
    ]
    expected = np.mean([compare(true, each).wrong for each in everything], axis=0)
    np.testing.assert_allclose(compare_many(true, everything).wrong_share(), expected)
    mistakes, checked = compare_many(true, stack).mistakes(), 0
    assert mistakes.runs.sum() == sum(gadjid.shd(true, each)[1] for each in stack)
    assert (mistakes.runs * mistakes.sid_saved).round(6).is_monotonic_decreasing
    for a, b, saved in mistakes.query("mistake == 'extra'")[["from", "to", "sid_saved"]].to_numpy():
        edge = np.zeros_like(true)
        edge[int(a), int(b)] = 1
        falls = [
            gadjid_sid(true, each) - gadjid_sid(true, each - edge) for each in stack if each[int(a), int(b)]
        ]
        assert saved == pytest.approx(np.mean(falls))
        checked += 1
    assert checked > 5


def test_a_run_leads_to_its_comparison_though_the_array_was_reused():
    matrix = np.array([[0, 0], [1, 0]])
    study = compare_runs([{"true": [[0, 1], [0, 0]], "estimate": matrix, "epoch": 1}])
    matrix[:] = 0
    assert study.where(epoch=1).comparison(0).sid_lower == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: compare_many(G, G.to_numpy()), "For one, use compare"),
        (lambda: compare_many(G, []), "no estimates"),
        (lambda: compare_many(G, [G], weights=[1, 2]), "needs 1 number"),
        (lambda: compare_many(G, [G], aid=["oset"]), "optimal"),
        (lambda: compare_many(G, [G]).summary("method"), "no label “method”"),
        (lambda: compare_many(G, [G]).where(estimate=3), "No run has"),
        (lambda: compare_runs([{"true": G}]), "Run 0 is no mapping"),
        (lambda: compare_runs([{"true": G, "estimate": G, "shd": 1}]), "is a column"),
        (
            lambda: compare_runs([{"true": each, "estimate": G} for each in (G, H1)]).mistakes(),
            "different truths",
        ),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(GraphError, match=words):
        call()
