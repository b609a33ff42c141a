"""The page's own files, for the app, the notebook and the offline page."""
