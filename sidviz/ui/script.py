"""The script that the ``sidviz`` command hands to Streamlit."""

from sidviz.ui.main import main

main()
