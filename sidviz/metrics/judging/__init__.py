"""The truth, which says for any adjustment set which targets it gets wrong."""
