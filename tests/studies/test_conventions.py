"""The names that common pipelines give their files. Each estimate is its truth with an edge less."""

from itertools import product
from string import Formatter
from zlib import crc32

import numpy as np
import pytest

from sidviz.studies.finding.folders import Uploads
from sidviz.studies.finding.listing import in_folder, of_patterns
from tests.helpers import random_matrix

VALUES = {
    "net": ["alarm", "asia", "child", "child3"],
    "NET": ["ALARM", "ASIA"],
    "k": [1, 2, 3, 10],
    "kk": ["0001", "0002"],
    "d": [10, 20],
    "e": [1, 2, 4],
    "n": [100, 1000],
    "nk": ["1k", "10k"],
    "kind": ["ER", "SF"],
    "noise": ["gauss", "gumbel"],
    "alg": ["pc", "ges", "notears_linear", "DAG-GNN"],
    "llm": ["gpt-4o", "gpt-4-turbo", "llama-3.1-70b", "claude"],
    "tuned": ["pc_chisq_0.05", "pc_gsq_0.01", "ges_bdeu", "fci_chisq_0.05"],
    "alpha": ["0.01", "0.05", "1e-05"],
    "stamp": ["2025-01-31_10-15-00", "2025-02-01_09-00-12"],
}
CONVENTIONS = [  # The truth, the estimates, and the key that names the method.
    ("{kind}{e}_d{d}/{kk}_W_true.csv", "{kind}{e}_d{d}/{kk}_W_{alg}.csv", "alg"),
    (
        "adjmat/rand/n={d}/seed={k}.csv",
        "adjmat_estimate/rand/n={d}/data/n={n}/algorithm=/{alg}/seed={k}/adjmat.csv",
        "alg",
    ),
    ("data/p{d}_e{e}/DAG{k}.csv", "exp/{alg}/p{d}_e{e}/{k}/train/DAG.csv", "alg"),
    ("truth_dag_graph/{net}.graph.txt", "returned/{net}_{tuned}.txt", "tuned"),
    (
        "inputs/dyn-{net}/dyn-{net}-{n}-{k}/refNetwork.csv",
        "outputs/dyn-{net}/dyn-{net}-{n}-{k}/{alg}/edges.csv",
        "alg",
    ),
    ("save/{e}/graph/graph.{k}.txt", "results/{e}/{alg}/graph.{k}.txt", "alg"),
    ("ground_truth/{net}.csv", "results/{llm}/{net}_run{k}.csv", "llm"),
    ("Input/DAGtrue_{NET}.csv", "Output/DAGlearned_{NET}_{alg}_{nk}.csv", "alg"),
    ("true_graph_{kind}_{d}_{e}_seed{k}.txt", "{alg}_{kind}_{d}_{e}_seed{k}.txt", "alg"),
    ("{noise}/{kind}/d{d}/seed_{k}/G_true.txt", "{noise}/{kind}/d{d}/seed_{k}/{alg}/G_hat.txt", "alg"),
    ("{net}/true.txt", "{net}/{alg}/alpha={alpha}/{k}.txt", "alg"),
    ("gold/{net}.txt", "runs/{stamp}/{alg}_{net}.txt", "alg"),
    ("truth/{net}.txt", "{net}_{noise}_{alg}_{k}.txt", "alg"),
    ("runs/{alg}/{stamp}/true.txt", "runs/{alg}/{stamp}/learned.txt", "alg"),
    ("graphs/dag_{d}nodes_{k}.txt", "estimates/{alg}_{d}nodes_{n}samples_{k}.txt", "alg"),
]


def keys_of(pattern):
    return [key for _, key, _, _ in Formatter().parse(pattern) if key]


def content(true, is_estimate):
    matrix = random_matrix(np.random.default_rng(crc32(true.encode())), 12, 0.3)
    matrix[tuple(np.argwhere(matrix)[0])] = not is_estimate
    return "".join(" ".join(map(str, row)) + "\n" for row in matrix).encode()


@pytest.mark.parametrize(("true", "estimate", "method"), CONVENTIONS, ids=lambda each: each)
def test_every_estimate_gets_its_truth_and_its_method(true, estimate, method):
    keys = list(dict.fromkeys(keys_of(estimate)))
    runs = [dict(zip(keys, values)) for values in product(*map(VALUES.get, keys))]
    expected = {(true.format(**run), estimate.format(**run)): run[method] for run in runs}
    files = {name: content(pair[0], name != pair[0]) for pair in expected for name in pair}
    found = in_folder(Uploads(files | {"README.md": b""}))
    assert {run[:2] for run in found.located} == expected.keys()
    methods = {(expected[run[:2]], run.labels["method"]) for run in found.located}
    assert len(methods) == len(VALUES[method]) == len({label for _, label in methods}), found.patterns
    assert of_patterns(found.folder, *found.patterns).located == found.located
