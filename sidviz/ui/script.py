"""The script that Streamlit runs for each visitor."""

from sidviz.ui.main import main

main()
