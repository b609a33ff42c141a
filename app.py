"""Lets `streamlit run app.py` start the app from a checkout."""

from sidviz.ui.main import main

main()
