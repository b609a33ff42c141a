"""Matrices and edge lists: as text, workbooks, NumPy's files and printouts."""
