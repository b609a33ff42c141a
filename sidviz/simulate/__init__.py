"""Random graphs, linear Gaussian models, estimators, and the paper's experiments."""
