"""The distances, and the reasons behind them. Both graphs are already on the same nodes here."""
