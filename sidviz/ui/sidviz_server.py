"""What the ``sidviz`` command hands to Streamlit, which imports it by this name before it listens."""

import streamlit as st

from sidviz.ui import launch

app = st.App(launch.SCRIPT, **launch.settings())
