"""From a folder, a zip, two patterns or a table to the runs of a study. And back to a zip.

`listing.py` is the way in, and `saving.py` the way out.
"""
