"""Lets `streamlit run app.py` start the app from a checkout."""

import streamlit as st

from sidviz.ui import launch
from sidviz.ui.main import main

if __name__ == "__main__":  # Run as a plain Streamlit script.
    main()

# Finding an App here, `streamlit run` imports this file before it listens, which the settings need.
app = st.App(launch.SCRIPT, **launch.settings())
