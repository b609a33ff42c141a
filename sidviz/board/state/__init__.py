"""One visitor's work, and what they are looking at."""
