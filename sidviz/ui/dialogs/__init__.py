"""Opening files, examples and lessons, saving and sharing."""
