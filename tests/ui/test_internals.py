"""What sidviz needs of Streamlit beyond its public interface. A failure here names what a release changed."""

import inspect
import re
from functools import cache
from pathlib import Path

import pytest
import streamlit
from streamlit import net_util
from streamlit.testing.v1 import AppTest

from sidviz.ui.common import components, internals
from tests.helpers import ROOT

STREAMLIT = Path(streamlit.__file__).parent
MARKS = r"\bst[A-Z]\w+|data-test-[\w-]+|data-stale|CONNECTED"


@cache
def bundles():
    return "".join(path.read_text(encoding="utf-8") for path in (STREAMLIT / "static/static/js").glob("*.js"))


@pytest.mark.parametrize("mark", sorted(set(re.findall(MARKS, " ".join(internals.SELECTORS.values())))))
def test_streamlits_page_still_has(mark):
    is_there = re.search(rf"[`\"' ]{mark}[`\"' ]", bundles()) is not None
    assert is_there, f"Streamlit no longer has {mark}: mend SELECTORS in internals.py"


def test_the_address_lookup_is_where_it_is_switched_off():
    sources = {
        path.name: text
        for path in STREAMLIT.rglob("*.py")
        if re.search("external_ip|checkip|ipify", text := path.read_text(encoding="utf-8"))
    }
    assert "def get_external_ip(" in sources.pop("net_util.py")
    for name, text in sources.items():
        assert not re.search(r"(?<!net_util\.)\bget_external_ip|checkip|ipify", text), (
            f"{name} looks it up in a new way"
        )


def test_a_lookup_that_has_moved_is_not_passed_over(monkeypatch):
    monkeypatch.delattr(net_util, "get_external_ip")
    with pytest.warns(UserWarning, match="public address"):
        internals.stay_offline()


def test_a_folder_is_served_while_another_thread_confuses_inspect(monkeypatch):
    def script():
        import streamlit as st

        from sidviz.ui.common import components, internals

        st.text(internals.serve_folder("sidviz.own-0123456789", components.STATIC))

    monkeypatch.setattr(inspect, "getmodule", lambda *_: None)
    app = AppTest.from_function(script, default_timeout=60).run()
    assert not app.exception and internals.VERSIONED.match(f"/{app.text[0].value}")


def test_the_runtime_is_asked_whether_this_session_is_connected():
    def script():
        import streamlit as st

        from sidviz.ui.common import internals

        internals.connection_check()()
        st.text(st.runtime.get_instance().is_active_session.call_args.args[0])

    app = AppTest.from_function(script, default_timeout=60).run()
    assert not app.exception and app.text[0].value == "test session id"


def test_no_other_file_leans_on_them():
    files = (path for path in (ROOT / "sidviz").rglob("*") if path.suffix in (".py", ".js", ".css", ".html"))
    leaning = [
        path.name
        for path in files
        if re.search(rf"{MARKS}|streamlit\.(web|runtime)|net_util", path.read_text(encoding="utf-8"))
    ]
    assert leaning == ["internals.py"] and ".streamlit-" not in components.page_style()
