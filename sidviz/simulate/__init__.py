"""Random graphs, linear Gaussian models, estimators, and the processes that run them."""
