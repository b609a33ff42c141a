"""Python objects: lists of edges, DataFrames, and the graphs of other libraries."""
