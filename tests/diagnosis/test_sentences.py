from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import sidviz
from sidviz import Graph, GraphError
from sidviz.metrics.claims import bounds
from sidviz.metrics.judging.truth import Reason
from tests.helpers import RTL_NAMES, bare_rtl, random_matrix


def test_a_pair_past_the_work_budget_is_explained_as_undecided():
    true = np.pad(np.eye(30, k=1), (0, 1))
    estimate = np.pad(1 - np.eye(30), (0, 1))
    c = sidviz.compare(true, estimate)
    for extension in ("best", "worst", "overview"):
        for i, j in (("0", "5"), ("5", "0")):
            e = c.explain(i, j, extension=extension)
            assert (e.reason, e.paths) == ("undecided", ())
            assert "undecided" in e.text and "valid" not in e.text
    assert c.explain("0", "30").reason == "correct"


def test_right_to_left_names_are_isolated_in_sentences_and_not_in_data(monkeypatch):
    rng = np.random.default_rng(0)
    reasons, kinds, sentences = set(), set(), []

    def named(matrix):
        return pd.DataFrame(matrix, RTL_NAMES, RTL_NAMES)

    for case in range(120):
        monkeypatch.setattr(bounds, "WORK_BUDGET", 1 if case % 5 == 0 else 10**6)
        true, dag = random_matrix(rng, 5, 0.5), random_matrix(rng, 5, 0.6)
        some = dag * (rng.random(dag.shape) < 0.5)
        if case % 7 == 0:
            true = sidviz.cpdag(true).to_numpy()
        estimate = [dag, sidviz.cpdag(dag).to_numpy(), dag | some.T, dag - some + some.T][case % 4]
        adjustment = "minimal" if case % 8 == 0 else "parents"
        c = sidviz.compare(named(true), named(estimate), adjustment=adjustment)
        kinds.add(c.estimate_structure.kind)
        sentences += c.notes
        for (a, i), (b, j) in permutations(enumerate(c.nodes), 2):
            e = c.explain(i, j)
            assert e.reason == Reason(c.reasons()[a, b]).name.lower()
            reasons.add(e.reason)
            sentences += [e.text, *(offence.text for offence in e.offences)]
            assert {e.intervention, e.target, *e.adjustment_set}.union(*e.paths) <= set(RTL_NAMES)
        for repair in c.repairs() if c.best else ():
            sentences.append(str(repair))
            assert set(repair.edge) <= set(RTL_NAMES)
    for call in (
        lambda: sidviz.cpdag(named(np.diag([np.nan] * 4, 1))),
        lambda: sidviz.cpdag(Graph(directed=zip(RTL_NAMES, RTL_NAMES[1:] + RTL_NAMES[:1]))),
    ):
        with pytest.raises(GraphError) as error:
            call()
        sentences.append(str(error.value))
    assert (len(reasons), len(kinds)) == (Reason.UNDECIDED + 1, 5)
    assert [sentence for sentence in sentences if bare_rtl(sentence)] == []
