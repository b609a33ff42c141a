"""The least that a click on a Streamlit component can cost: a fragment that sends the click's number back."""

from pathlib import Path

import streamlit as st

echo = st.components.v2.component(
    "echo", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"), isolate_styles=False
)


@st.fragment
def show() -> None:
    clicks = (st.session_state.get("echo") or {}).get("clicks")
    echo(key="echo", data={"clicks": clicks or 0}, on_clicks_change=lambda: None)


show()
