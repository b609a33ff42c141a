"""A study as pictures and pages: its chart, its tables as HTML, and its report."""
