"""Data in, picture out: layout, scenes for pyvis and SVG, Plotly figures, and the report."""
