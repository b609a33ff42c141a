"""The explorer without its host: workspace, session, events, the data it shows, and its JS and CSS."""
