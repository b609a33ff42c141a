"""The closer looks below the board. `tabs.py` chooses among them."""
