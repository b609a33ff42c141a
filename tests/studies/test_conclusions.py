"""Which method is better: grouping, wins, both SHDs and the verdict, against code of their own."""

import warnings
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

from sidviz import GraphError, GraphWarning, compare_many, compare_runs, cpdag, parse_graph
from sidviz.studies.conclusions.grouping import pooling, usual_grouping
from sidviz.studies.conclusions.recurring import habits
from sidviz.studies.conclusions.verdict import verdict
from tests.helpers import random_matrix


def without(rng, true, count):
    estimate = true.copy()
    for edge in rng.permutation(np.argwhere(true))[:count]:
        estimate[tuple(edge)] = 0
    return estimate


def uneven_runs(seed):
    """good is better on every network, and has most of its runs on the large one."""
    rng = np.random.default_rng(seed)
    truths = {"small": random_matrix(rng, 6, 0.8), "large": random_matrix(rng, 30, 0.15)}
    counts = {("good", "small"): 2, ("good", "large"): 12, ("poor", "small"): 12, ("poor", "large"): 2}
    return [
        {
            "true": true,
            "estimate": without(rng, true, int(true.sum() * (0.3 if method == "good" else 0.9))),
            "network": net,
            "method": method,
            "seed": k,
        }
        for (method, net), count in counts.items()
        for true in [truths[net]]
        for k in range(count)
    ]


@pytest.mark.parametrize("seed", range(5))
def test_a_pooled_mean_that_reverses_the_order_does_not_reach_the_verdict(seed):
    study = compare_runs(uneven_runs(seed))
    with pytest.warns(GraphWarning, match="mix network unevenly"):
        pooled = study.summary("method")["sid_lower", "mean"]
    apart = study.summary(["network", "method"])["sid_lower", "mean"].unstack()
    assert pooled.good > pooled.poor and (apart.good < apart.poor).all()
    assert usual_grouping(study._results) == ["network", "method"]
    assert verdict(study._results).headline == "good has a lower SID than poor in 4 of 4 shared cases."
    assert "pooled over 2 methods and 2 truths" in repr(study)


def test_truths_that_no_label_tells_apart_are_kept_apart_and_seeds_are_named():
    rng = np.random.default_rng(0)
    truths = [random_matrix(rng, 6, 0.5) for _ in range(3)]
    runs = [{"true": true, "estimate": true, "method": method} for true in truths for method in "ab"]
    assert usual_grouping(compare_runs(runs)._results) == ["method", "true graph"]
    seeded = compare_runs([run | {"seed": k // 2} for k, run in enumerate(runs)])._results
    assert usual_grouping(seeded) == ["method"]
    assert pooling(seeded, ["method"]) == ["The means pool runs over seed (3 values), with different truths."]


@pytest.mark.parametrize(("score", "within"), [("sid_lower", None), ("shd", ["n"]), ("adjacency_f1", [])])
def test_wins_are_those_of_pandas(score, within):
    rng = np.random.default_rng(1)
    true = random_matrix(rng, 6, 0.5)
    runs = [
        {
            "true": true,
            "estimate": without(rng, true, rng.integers(4)) if k % 17 else "absent",
            "method": rng.choice(list("abc")),
            "n": rng.integers(3),
            "seed": rng.integers(9),
        }
        for k in range(90)
    ]
    study = compare_runs(runs)
    table = study.table.astype({score: float}).dropna(subset=score).assign(all=0)
    means = table.pivot_table(score, ["n", "seed"] if within is None else within or "all", "method")
    expected = []
    for a, b in permutations("abc", 2):
        gap = ((means[a] - means[b]).dropna() * (-1 if "f1" in score else 1)).round(9)
        expected.append([a, b, len(gap), (gap < 0).sum(), (gap == 0).sum(), (gap > 0).sum()])
    wins = study.wins(score=score, within=within)
    assert list(wins) == ["method", "against", "cases", "better", "equal", "worse"]
    assert wins.to_numpy().tolist() == expected


def listed_cpdag(dag):
    """The union of all DAGs on its skeleton that have its v-structures."""

    def colliders(m):
        pairs = ((a, b, c) for c in range(len(m)) for a, b in combinations(np.flatnonzero(m[:, c]), 2))
        return {(a, b, c) for a, b, c in pairs if not (m[a, b] or m[b, a])}

    ranks = map(np.array, permutations(range(len(dag))))
    members = ((dag | dag.T) * (rank[:, None] < rank) for rank in ranks)
    return np.any([each for each in members if colliders(each) == colliders(dag)], axis=0).astype(np.int8)


@pytest.mark.parametrize("seed", range(4))
def test_both_shds_are_those_of_listing_the_classes(seed):
    rng = np.random.default_rng(seed)
    true, *dags = (random_matrix(rng, 5, 0.5) for _ in range(9))
    classes = [listed_cpdag(each) for each in dags]
    differs = [each != listed_cpdag(true) for each in classes]
    for estimates in (np.array(dags), dags, classes):
        table = compare_many(true, estimates, shd=("cpdag", "double")).table
        assert table.shd_cpdag.tolist() == [np.triu(each | each.T).sum() for each in differs]
        assert table.shd_double.tolist() == [(each != true).sum() for each in estimates]
    named = pd.DataFrame(true, *[["X3", "X1", "X2", "X5", "X4"]] * 2)
    study = compare_many(named, np.array(dags), shd="cpdag")
    assert study.table.shd_cpdag.tolist() == [study.comparison(k).other_shds["bnlearn"] for k in range(8)]


CHAIN = parse_graph("a -> b -> c -> d -> e")


def said(**estimates):
    return str(verdict(compare_many(CHAIN, estimates)._results))


def test_no_verdict_rests_on_a_lower_bound_alone():
    text = said(pc=cpdag(CHAIN), greedy=parse_graph("a -> b -> c -> d; e"))
    assert text.startswith("Neither method is shown to be better") and "In 1 the bounds do not decide" in text


def test_a_low_sid_from_far_too_many_edges_is_said_to_be_one():
    text = said(full=np.triu(np.ones((5, 5)), 1), careful=parse_graph("a -> b -> c -> d; e"))
    assert text.startswith("full has a lower SID than careful")
    assert (
        "2.5 times as many edges as the truth" in text
        and "SHD is higher than that of careful in 1 of 1" in text
    )


def test_a_setting_of_one_method_and_a_measured_time_make_no_cases():
    runs = [
        {
            "true": CHAIN,
            "estimate": estimate,
            "method": method,
            "seed": seed,
            "alpha": alpha,
            "seconds": seed + gap,
        }
        for seed in range(8)
        for method, estimate, alpha, gap in (("pc", CHAIN, 0.05, 0.1), ("ges", np.zeros((5, 5)), None, 0.2))
    ]
    results = compare_runs(runs)._results
    assert verdict(results).headline == "pc has a lower SID than ges in 8 of 8 shared cases."
    assert "seconds" not in usual_grouping(results)


def test_cyclic_runs_and_means_of_fewer_runs_are_counted():
    study = compare_many(CHAIN, [CHAIN, parse_graph("a -> b -> c -> a; d; e"), "absent"])
    assert repr(study).startswith("<Study of 3 runs, 1 failed, 1 cyclic: ") and "(of 2 runs)" in repr(study)
    assert study.summary()["cyclic", "runs"].item() == 1 and "cyclic" in study.to_latex()


def test_each_kind_of_doubt_is_one_warning_at_the_callers_line():
    chain = CHAIN.to_numpy()
    runs = [
        {"true": chain, "estimate": estimate, "method": method, "seed": seed}
        for seed in range(4)
        for method, estimate in {"a": chain.T, "b": chain.T, "c": chain, "d": "absent"}.items()
    ]
    with warnings.catch_warnings(record=True, action="always") as caught:
        compare_runs(runs)
    failed, turned = (str(each.message) for each in caught)
    assert {each.filename for each in caught} == {__file__} and "4 runs of d failed" in failed
    assert turned.count("Try estimate_direction='column-to-row'") == 2


def test_an_edge_is_one_habit_with_its_kinds_and_leads_to_its_costliest_run():
    estimates = ["a; b -> c -> d -> e", "a <- b -> c -> d -> e", "a <- b -> c -> d -> e"]
    study = compare_many(CHAIN, map(parse_graph, estimates))
    (habit,) = habits(study._results)
    assert habit[:3] == ("a → b", "reversed in 2, missing in 1", 3)
    assert habit.cost[0] == pytest.approx(study.table.sid_lower.mean())
    assert habit.row == study.table.sid_lower.idxmax()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda study: study.wins(), "no label “method”"),
        (lambda study: study.wins("estimate", "sid"), "no score “sid”"),
        (lambda study: study.wins("estimate", within="estimate"), "cannot also make the cases"),
        (lambda study: study.to_latex(across="method"), "no label “method”"),
        (lambda study: study.save_figure("chart.pdf"), "written as SVG"),
        (lambda _: compare_many(CHAIN, [CHAIN], shd="bnlearn"), "“cpdag” and “double”"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(GraphError, match=words):
        call(compare_many(CHAIN, [CHAIN]))
