"""The frame around the pages."""

import streamlit as st

from sidviz.ui.common import visitor
from sidviz.ui.common.components import STATIC
from sidviz.ui.common.widgets import say
from sidviz.ui.routes import experiments, explorer, how


def main() -> None:
    # An emoji or a Material icon would make the browser fetch the favicon from another site.
    st.set_page_config("sidviz", str(STATIC / "icon.svg"), layout="wide")
    st.html(STATIC / "page.css")
    st.logo(str(STATIC / "logo.svg"))
    session, is_ready = visitor.current()
    home = st.Page(lambda: explorer.show(session), title="Explorer", url_path="explorer", default=True)
    pages = [
        home,
        st.Page(lambda: how.show(session, home), title="How SID works", url_path="how"),
        st.Page(lambda: experiments.show(session, home), title="Experiments", url_path="experiments"),
    ]
    page = st.navigation(pages, position="top")
    if not is_ready:
        say("Restoring your graphs from this tab…", "muted")
        return
    visitor.update_address(session)
    page.run()
