"""The frame around the pages."""

import streamlit as st

from sidviz.ui.common import visitor
from sidviz.ui.common.components import STATIC, page_style
from sidviz.ui.common.widgets import say
from sidviz.ui.routes import experiments, explorer, how, studies


def main() -> None:
    # An emoji or a Material icon would make the browser fetch the favicon from another site.
    st.set_page_config("sidviz", str(STATIC / "icon.svg"), layout="wide")
    st.html(page_style())
    st.logo(str(STATIC / "logo.svg"))
    session, is_ready = visitor.current()
    home = st.Page(lambda: explorer.show(session), title="Explorer", url_path="explorer", default=True)
    study = st.Page(lambda: studies.show(session, home), title="Studies", url_path="studies")
    pages = [
        home,
        study,
        st.Page(lambda: how.show(session, home), title="How SID works", url_path="how"),
        st.Page(lambda: experiments.show(session, home), title="Experiments", url_path="experiments"),
    ]
    page = st.navigation(pages, position="top")
    if not is_ready:
        say("Restoring your graphs from this tab…", "muted")
        return
    if visitor.comes_for_study():
        st.switch_page(study)
    visitor.update_address(session)
    page.run()
