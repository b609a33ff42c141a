"""What all parts of the app share: components, widgets, slow jobs and the visitor's session."""
