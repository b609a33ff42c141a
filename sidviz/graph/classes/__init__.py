"""Sets of graphs: equivalence classes, extensions, and projections to ADMG, MAG and PAG."""
