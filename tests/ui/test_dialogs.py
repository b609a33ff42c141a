"""What “Save and share” offers, run without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from sidviz.board.session import Session
from sidviz.ui.screens import export, link
from tests.board.test_state import send


def share_dialog(session):
    from sidviz.ui.screens import share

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
