import itertools

import numpy as np
from playwright.sync_api import expect

import sidviz
from tests.helpers import H2, REAL, ROOT, G, needs_shared, random_matrix

SAMPLES = ROOT / "assets/samples"


def steps(path):
    return set(map(frozenset, itertools.pairwise(path)))


def test_the_first_screen(app):
    app.scores(8, 1, 0)
    expect(app.role("explanation")).to_contain_text("X2 ← X1 → Y1 open, so the effect is confounded by X1")
    assert app.haloed("truth", "path") == steps(["X2", "X1", "Y1"])
    for selector in ('[data-canvas="truth"]', '[data-canvas="estimate"]', ".sv-heatmap", ".sv-why"):
        expect(app.page.locator(selector)).to_be_in_viewport(ratio=1)
    app.page.mouse.move(*app.cell(0, 1))
    expect(app.page.locator(".sv-tip")).to_have_text("X1 on X2: reversed")


def test_choosing_pairs_by_keyboard_and_stepping_through_paths(app):
    app.example("sachs")
    first = app.haloed("truth", "path")
    app.button("Next path")
    expect(app.role("path")).to_have_text("Path 2 of 2")
    assert app.haloed("truth", "path") != first
    app.role("i").press_sequentially("Akt")
    expect(app.role("verdict")).to_have_text("correct")
    expect(app.role("explanation")).to_contain_text("That is valid")
    app.role("heatmap").press("ArrowUp")
    expect(app.role("explanation")).to_contain_text("makes Mek a parent of Erk")


@needs_shared
def test_notears_files(app):
    true, estimate = (REAL / f"adjacency/notears_W_{name}.csv" for name in ("true", "est"))
    app.open_files(true, estimate)
    app.scores(3, 1, 1)
    c = sidviz.compare(sidviz.read_graph(true), sidviz.read_graph(estimate))
    i, j = np.argwhere(c.wrong)[-1].tolist()
    app.page.mouse.click(*app.cell(i, j))
    e = c.explain(str(i), str(j))
    expect(app.role("explanation")).to_have_text(e.text)
    assert app.haloed("truth", "path") == steps(e.paths[0])
    app.do("swap")
    app.scores(sidviz.sid(c.estimate, c.true))


@needs_shared
def test_a_cpdag_shows_its_range_and_both_extensions(app):
    true = REAL / "tetrad/linear10_true_dag.txt"
    app.open_files(true, REAL / "tetrad/linear10_tetrad_estimate.txt")
    app.scores("84 to 138", 16, 3)
    expect(app.role("SID-detail")).to_contain_text("exact over 11 DAGs")
    app.do("extensions")
    app.do("whole_dags")
    app.settle()
    for view in ("best", "worst"):
        expect(app.page.locator(f'[data-canvas="{view}"]')).to_be_visible()
        assert app.positions(view) == app.positions("truth")
        assert app.canvas(view, "c.graph.edges.filter((edge) => edge.mark !== '--').length") == 27
    app.do("view", "worst")
    expect(app.role("heatmap-legend")).to_contain_text(f"correct ({380 - 138})")
    app.do("view", "overview")
    expect(app.role("heatmap-legend")).to_contain_text("in every extension")
    assert sidviz.sid(sidviz.read_graph(true), sidviz.read_graph(app.download("Download"))) == 138
    app.do("take", "best")
    app.scores(84)


def test_a_class_that_holds_the_truth_and_a_true_cpdag(app):
    app.do("cpdag", "estimate")
    app.scores(sidviz.compare(G, sidviz.cpdag(H2)).sid_text)
    expect(app.role("notes")).to_contain_text("The truth is a member")
    app.do("cpdag", "truth")
    expect(app.role("heatmap-legend")).to_contain_text("not identifiable")


def test_a_large_graph_is_drawn_in_part_and_offered_as_a_file(app, tmp_path):
    rng = np.random.default_rng(0)
    pair = [random_matrix(rng, 600, 0.01) for _ in range(2)]
    for number, matrix in enumerate(pair):
        np.save(tmp_path / f"{number}.npy", matrix)
    app.open_files(tmp_path / "0.npy", tmp_path / "1.npy")
    app.scores(sidviz.sid(*pair))
    expect(app.role("part")).to_contain_text("of 600 nodes")
    assert len(app.names()) <= 40 and app.haloed("truth", "path")
    assert "?w=" not in app.page.url
    assert '"version": 1' in app.download("Too big for a link").read_text()


def test_files_say_how_they_were_read(app):
    page, dialog = app.page, app.page.get_by_role("dialog")
    app.button("Open files")
    app.upload("truth", SAMPLES / "truth.dot")
    app.upload("estimate", SAMPLES / "estimate_column_to_row.csv")
    expect(dialog).to_contain_text("adjacency matrix of 0/1, 8 nodes, 8 edges, a DAG")
    expect(dialog).to_contain_text("transposed estimate fits much better")
    app.button("Switch direction")
    expect(dialog).not_to_contain_text("transposed")
    app.page.locator(".st-key-remove-estimate button:visible").click()
    app.upload("estimate", SAMPLES / "estimate_weights.csv")
    expect(dialog).to_contain_text("directed cycle")
    dialog.get_by_text("Just enough to leave no cycle").click()
    expect(dialog).to_contain_text("10 edges, a DAG")
    app.page.locator(".st-key-remove-estimate button:visible").click()
    app.upload(
        "estimate", {"name": "data.csv", "mimeType": "text/csv", "buffer": b"a,b\n" + b"0.5,1.5\n" * 99}
    )
    expect(dialog).to_contain_text("data table")
    expect(page.get_by_role("button", name="Compare")).to_be_disabled()
    page.keyboard.press("Escape")
    app.closed()
    app.scores(8, 1, 0)


def test_odd_edges_and_different_names_are_the_users_choice(app):
    def file(text):
        return {"name": "graph.txt", "mimeType": "text/plain", "buffer": text.encode()}

    dialog = app.page.get_by_role("dialog")
    app.button("Open files")
    app.upload("truth", file("plc -> b -> c"))
    app.upload("estimate", file("x -> y -- z; x <-> z"))
    expect(dialog).to_contain_text("1 bidirected edge (x <-> z)")
    dialog.get_by_text("Drop them").click()
    expect(dialog).to_contain_text("no node name in common")
    expect(dialog.get_by_role("button", name="Compare")).to_be_disabled()
    dialog.get_by_text("By position", exact=True).click()
    expect(dialog).to_contain_text("x = plc")
    app.page.locator(".st-key-remove-estimate button:visible").click()
    app.upload("estimate", file("plcg -> B -> c"))
    dialog.get_by_role("combobox", name="Partner of name 1").click()
    app.page.get_by_role("option", name="plc").click()
    expect(dialog).to_contain_text("plcg = plc")
    app.button("Compare")
    app.closed()
    app.scores(0, 0, 0)
    expect(app.role("notes")).to_contain_text("B = b")
