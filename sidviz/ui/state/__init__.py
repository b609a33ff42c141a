"""What one visitor has on screen, and every way to change it. Free of Streamlit."""
