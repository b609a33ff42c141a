"""Messages and notes say what to do, and right-to-left names keep their place in them."""

import io
from functools import partial

import numpy as np
import pytest

from sidviz import Graph, GraphError, as_graph, compare, format_graph, parse_graph, read_graph
from tests.helpers import bare_rtl

A, B = "גיל", "سرطان"


def said(action):
    try:
        return " ".join(action().notes)
    except GraphError as error:
        return str(error)


@pytest.mark.parametrize(
    "text",
    [
        f"{A} -> {A}",
        f"{A} -> {B} -> {A}",
        f"{A} <-> {B} -- x",
        f"{A} o-> {B}; {A} -> {B}",
        f"{A} -> {B} -- {A}",
        f"{A} -> x; {A}. -> x",
        f"{A},{B}\nx,y",
        f"{A},{B}\n0,1\n0,0",
        f"{A},{B}\n0,nan\n0,0",
        f"digraph {{ {A} <- {B} }}",
        f"[{A}|{B}]",
        f'graph [node [id 0 label "{A}"] node [id 1 label "{B}"] edge [ source 0 target 1 weight "x" ] ]',
        f'graph [ node [ id "{A}" ] node [ id "{A}" ] ]',
    ],
)
def test_reading(text):
    message = said(lambda: parse_graph(text))
    assert not message.isascii() and not bare_rtl(message), message


def test_edge_marks():
    message = said(lambda: parse_graph(f"{A},{B}\n0,1\n0,0", coding="causal-learn"))
    assert A in message and not bare_rtl(message)


@pytest.mark.parametrize("match", ["name", "position", {B: A}, {A: B}])
def test_matching(match):
    message = said(lambda: compare(Graph([A]), Graph([B]), match=match))
    assert f"\u2068{A}\u2069" in message and not bare_rtl(message)


def test_an_argument_of_the_wrong_type():
    for path in (None, io.StringIO("a -> b")):
        assert "use parse_graph" in said(lambda path=path: read_graph(path))
    assert "it is a number" in said(lambda: parse_graph("a,b,1", threshold="0.3"))
    for graph in (np.array([[0, 0.5], [0, 0]]), Graph("ab")):
        for several in (np.array([0.3]), np.array([0.1, 0.3])):
            assert "it is a number" in said(partial(as_graph, graph, threshold=several))
    assert "The formats are" in said(lambda: format_graph(Graph("ab"), ["dot"]))


def test_our_own_page_is_pointed_to_the_app(tmp_path):
    graph = parse_graph("a -> b")
    compare(graph, graph).save_page(tmp_path / "page.html")
    assert "sidviz open" in said(lambda: read_graph(tmp_path / "page.html"))
    assert "raw file" in said(lambda: parse_graph("<!doctype html><html></html>"))
