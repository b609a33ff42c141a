"""What the dialogs offer, run without a browser."""

import base64
import gzip
import json
import re

import pytest
from streamlit.testing.v1 import AppTest

import sidviz
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import from_graphs
from sidviz.ui.dialogs import export, link
from tests.board.state.test_state import send


def share_dialog(session):
    from sidviz.ui.dialogs import share

    share.show(session)


@pytest.mark.parametrize("part", ["Pictures", "Report and tables", "Graph files"])
def test_exports_wait_until_the_answer_is_revealed(part, monkeypatch):
    for name in ("show_text", "show_code"):
        monkeypatch.setattr(link, name, lambda *_: None)
    pictures = []
    monkeypatch.setattr(export, "picture", lambda svg, *_: pictures.append(svg))
    session = Session()
    send(session, "ask", kind="verdict")
    for is_revealed in (False, True):
        page = AppTest.from_function(share_dialog, args=(session,), default_timeout=30).run()
        page.segmented_control[0].set_value(part).run()
        assert not page.exception
        assert bool(pictures or page.get("download_button")) == is_revealed
        send(session, "reveal")


def boards_on_the_page(session, monkeypatch):
    made = []
    monkeypatch.setattr(export, "_download", lambda *args, **_: made.append(args[3]()))
    export.show_page(session)
    packed = re.search(r'id="sidviz-answers">(.*?)</script>', made[0])[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))["boards"]


def test_the_page_counts_every_estimate_in_the_same_way(monkeypatch):
    true, estimate = map(sidviz.parse_graph, ("a -> b -> c; a -> c", "a -> b -> c"))
    session = Session(from_graphs(true, estimate), Focus(adjustment="aid-ancestors"))
    session.add_rival("the same", estimate)
    boards = boards_on_the_page(session, monkeypatch)
    assert [board["row"][2] for board in boards] == [sidviz.compare(true, estimate).sid_text] * 2
    assert [board["start"]["scores"][0]["title"] for board in boards] == ["Ancestor-AID"] * 2


def test_the_page_warns_of_any_estimate_that_looks_transposed(monkeypatch):
    true = sidviz.parse_graph("a -> b -> c -> d -> e")
    session = Session(from_graphs(true, true))
    turned = ",a,b,c,d,e\na,0,0,0,0,0\nb,1,0,0,0,0\nc,0,1,0,0,0\nd,0,0,1,0,0\ne,0,0,0,1,0"
    session.add_rival("turned.csv", Source("turned.csv", turned))
    assert "transposed" in boards_on_the_page(session, monkeypatch)[1]["start"]["notes"][0]["text"]
