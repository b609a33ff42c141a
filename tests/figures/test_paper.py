import re
from xml.etree import ElementTree

import numpy as np
import pytest

import sidviz
from sidviz import Graph, GraphError, parse_graph
from sidviz.cli import main
from tests.helpers import ALARM, HEPAR2, ODD_NAMES, ROOT, needs_shared, random_matrix

SAMPLES = ROOT / "assets/samples/truth.txt", ROOT / "assets/samples/estimate_edges.csv"


def texts(path):
    """Each text, with its size in points when the figure is 17 cm wide."""
    root = ElementTree.parse(path).getroot()

    def walk(element, scale):
        scale *= float((re.search(r"scale\(([^)]+)\)", element.get("transform", "")) or [0, 1])[1])
        if element.tag.endswith("}text"):
            yield element.text, float(element.get("font-size")) * scale
        for child in element:
            yield from walk(child, scale)

    return list(walk(root, 482 / float(root.get("viewBox").split()[2])))


@pytest.mark.parametrize(
    "files", [SAMPLES, pytest.param(ALARM, marks=needs_shared), pytest.param(HEPAR2, marks=needs_shared)]
)
def test_every_name_can_be_read_at_page_width(files, tmp_path):
    c = sidviz.compare(*files)
    pairs = [
        c.true.names(cell) for cell in np.random.default_rng(0).permutation(np.argwhere(c.wrong))[:8].tolist()
    ]
    for pair in (None, *pairs):
        c.save_figure(tmp_path / "f.svg", pair=pair)
        found = texts(tmp_path / "f.svg")
        words = [text for text, _ in found]
        assert {
            "Truth",
            f"Estimate: SHD {c.shd}",
            f"SID {c.sid_text}{'' if c.exact else ' (not exact)'}",
        } <= set(words)
        assert min(size for text, size in found if text in c.nodes) >= 5.5
        for name in c.explain(*pair).paths[0] if pair else ():
            assert words.count(name) >= 2
        assert ("offending path" in words) == bool(pair)


@pytest.mark.parametrize(
    "graphs",
    [
        (Graph(), Graph()),
        (Graph(ODD_NAMES, [ODD_NAMES[:2]]), Graph(ODD_NAMES, [ODD_NAMES[2:4]])),
        (parse_graph("a -> b -> c -> a"), parse_graph("a -> b; c")),
        (parse_graph("u [latent]; x <- u -> y"), parse_graph("x o-o y")),
        [random_matrix(np.random.default_rng(0), 300, 0.01)] * 2,
        [random_matrix(np.random.default_rng(seed), 300, 0.1) for seed in (0, 1)],
    ],
)
def test_any_comparison_has_a_figure_and_titles_can_be_left_out(graphs, tmp_path):
    sidviz.compare(*graphs).save_figure(tmp_path / "f.svg", titles=False)
    words = [text for text, _ in texts(tmp_path / "f.svg")]
    assert words and "Truth" not in words


def test_the_command_writes_the_same_figure_and_bad_requests_write_nothing(tmp_path, capsys):
    c, line = sidviz.compare(*SAMPLES), ["compare", *map(str, SAMPLES), "--figure"]
    c.save_figure(tmp_path / "a.svg", pair=("sun", "soil"), titles=False)
    assert main([*line, str(tmp_path / "b.svg"), "--figure-pair", "sun", "soil", "--figure-untitled"]) == 0
    assert (tmp_path / "a.svg").read_text() == (tmp_path / "b.svg").read_text()
    assert main([*line, str(SAMPLES[0])]) == 2 and "would write over" in capsys.readouterr().err
    for name, pair, cause in (
        ("f.pdf", None, "SVG"),
        ("f.svg", ("sun", "moon"), "moon"),
        ("f.svg", "ab", "pair is"),
    ):
        with pytest.raises(GraphError, match=cause):
            c.save_figure(tmp_path / name, pair=pair)
    assert len(list(tmp_path.iterdir())) == 2


def words_of(true, estimate, folder):
    sidviz.compare(true, estimate).save_figure(folder / "f.svg")
    return [text for text, _ in texts(folder / "f.svg")]


def test_undetermined_pairs_are_shown_when_none_is_wrong(tmp_path):
    chain = [f"x{k}" for k in range(40)]
    words = words_of(parse_graph(" -> ".join(chain)), parse_graph(" o-o ".join(chain)), tmp_path)
    assert "undetermined (1,560)" in words and "No pair is wrong." not in words


@needs_shared
def test_the_graphs_have_the_nodes_of_the_heatmap_and_no_bystander(tmp_path):
    words = words_of(*ALARM, tmp_path)
    assert words.count("PRESS") == 3 and "EXPCO2" not in words


@pytest.mark.parametrize(
    "endings",
    [("baseline", "follow-up"), ("1", "2", "10"), (f"a{'-' * 30}1", f"a{'-' * 30}2", f"b{'-' * 30}")],
)
def test_long_names_that_start_alike_get_different_labels(endings, tmp_path):
    graph = Graph([f"systolic blood pressure at {ending}" for ending in endings])
    cut = [word for word in words_of(graph, graph, tmp_path) if word.startswith("systolic")]
    assert len(set(cut)) == len(endings) and max(map(len, cut)) <= 24
