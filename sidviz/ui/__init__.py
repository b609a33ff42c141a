"""The app. Nothing outside this package imports Streamlit, and inside it ``state`` does not either."""
