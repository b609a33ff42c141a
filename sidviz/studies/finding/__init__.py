"""From a folder, a zip, two patterns or a table to the runs of a study. `listing.py` is the way in."""
