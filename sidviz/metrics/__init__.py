"""The distances, with a verdict on every pair. Both graphs are already on the same nodes here."""
