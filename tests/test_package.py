"""The layering of the package, and the examples in its docs."""

import doctest
import importlib
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import sidviz
from sidviz.cli import main
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_importing_loads_nothing_heavy():
    heavy = {"streamlit", "plotly", "pyvis", "pandas", "networkx", "scipy"}
    script = f"import sys, sidviz; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize("name", sorted({getattr(sidviz, name).__module__ for name in sidviz.__all__}))
def test_docstring_examples(name):
    result = doctest.testmod(importlib.import_module(name))
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links_in_the_docs(page, tmp_path, monkeypatch, capsys):
    """`pycon` blocks are doctests. In `console` blocks each command is run and its output compared."""
    text = page.read_text()
    shutil.copytree(ROOT / "assets/samples", tmp_path / "assets/samples")
    monkeypatch.chdir(tmp_path)
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    assert (
        not doctest.DocTestRunner()
        .run(doctest.DocTestParser().get_doctest(session, {}, page.name, None, 0))
        .failed
    )
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, expected in re.findall(r"^\$ sidviz (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            assert main(shlex.split(command)) == 0
            assert doctest.OutputChecker().check_output(
                expected, capsys.readouterr().out, doctest.ELLIPSIS
            ), command
    for target in re.findall(r"\]\((?!http)([\w./-]+\.\w+)", text):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("host", ["notebook", "board.page.offline"])
def test_the_other_hosts_do_not_import_streamlit(host):
    script = f"import sys, sidviz.{host}; print('streamlit' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_without_the_notebook_extra_one_line_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    monkeypatch.delitem(sys.modules, "sidviz.notebook", raising=False)
    with pytest.raises(ImportError, match=r"^explore\(\) needs .* pip install anywidget$"):
        sidviz.compare([[0]], [[0]]).explore()
