"""What an estimate says about each pair. `base.py` has the idea; the rest are ways of saying it."""
