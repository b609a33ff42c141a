import base64
import json
import random
import zlib
from pathlib import Path

import numpy as np
import pytest

from sidviz import Graph, GraphError, parse_graph
from sidviz.board import storage
from sidviz.board.state.focus import Focus
from sidviz.board.state.workspace import Workspace, from_graphs
from sidviz.simulate.dags import random_dag, variables

# These two files are what version 1 wrote. They must open in every later release: never regenerate them.
FROZEN = Path(__file__).parents[1] / "ui/frozen"
FILE = (FROZEN / "workspace-v1.json").read_bytes()
LINK = (FROZEN / "link-v1.txt").read_text().strip()


@pytest.mark.parametrize(
    "restore",
    [
        lambda: storage.from_json(FILE),
        lambda: storage.from_link(LINK),
        lambda: storage.from_json(storage.to_json(*storage.from_link(LINK)).encode("utf-16")),
        lambda: storage.from_link(storage.to_link(*storage.from_json(FILE))),
    ],
)
def test_version_1_opens_whole(restore):
    w, focus = restore()
    assert w.nodes == ("Größe", "<b>x</b>", "007", "p44/42")
    assert w.truth == Graph(w.nodes, [("Größe", "<b>x</b>"), ("<b>x</b>", "007")])
    assert w.truth.weights.tolist() == [0.5, -2]
    assert w.estimate == Graph(w.nodes, [("007", "p44/42")], [("Größe", "<b>x</b>")])
    assert (w.positions, w.example) == (((0, 0), (120, -40), (200, 90), (-60, 150)), "h2")
    assert focus == Focus(("007", "Größe"), view="worst", adjustment="minimal")


def test_blank_and_oversized_workspaces():
    assert storage.from_link(storage.to_link(Workspace(), Focus()))[0].nodes == ()
    big = from_graphs(*[random_dag(variables(400), 0.05, np.random.default_rng(0))] * 2)
    assert storage.to_link(big, Focus()) is None
    assert storage.from_json(storage.to_json(big, Focus()).encode())[0].truth == big.truth


@pytest.mark.parametrize(
    ("link", "message"),
    [
        (LINK[:-9], "damaged"),
        ("hello", "damaged"),
        ("1.ä", "damaged"),
        ("3" + LINK[1:], "version 3"),
        (LINK * 40, "too big"),
        ("1." + base64.urlsafe_b64encode(zlib.compress(bytes(3_000_000))).decode(), "too big"),
    ],
    ids=lambda value: value[:10],
)
def test_bad_links(link, message):
    with pytest.raises(GraphError, match=message):
        storage.from_link(link)


def test_damaged_files_open_or_get_a_message():
    rng = random.Random(0)
    junk = [
        None,
        1,
        -1,
        9,
        1.5,
        "x",
        "",
        [],
        [[0, 0]],
        [[0, 9]],
        [[0, 1], [1, 0]],
        {},
        [None],
        10**400,
        float("nan"),
    ]
    refused = 0
    for _ in range(1500):
        document = target = json.loads(FILE)
        key = rng.choice(list(document))
        while isinstance(target[key], list | dict) and target[key] and rng.random() < 0.6:
            target = target[key]
            key = rng.choice(list(target)) if isinstance(target, dict) else rng.randrange(len(target))
        target[key] = rng.choice(junk)
        try:
            w, _ = storage.from_json(json.dumps(document).encode())
            assert len(w.positions) == len(w.nodes)
        except GraphError:
            refused += 1
    assert refused > 1000


def test_the_frozen_version_2_samples_open_whole():
    for w, focus in (
        storage.from_json((FROZEN / "workspace-v2.json").read_bytes()),
        storage.from_link((FROZEN / "link-v2.txt").read_text().strip()),
    ):
        assert w.truth == parse_graph("u [latent]; a <- u -> b -> c; b <-> c")
        assert w.observed_estimate == parse_graph("a o-> b o-o c")
        assert (w.estimate_kind, w.titles, w.positions[-1]) == ("pag", ("t.txt", "fci.txt"), (60, -100))
        assert (focus.pair, focus.adjustment, focus.lens, focus.overlay) == (
            ("a", "b"),
            "aid-optimal",
            "pair",
            True,
        )
