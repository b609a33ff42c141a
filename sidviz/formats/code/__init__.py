"""Code that draws or rebuilds a graph."""
