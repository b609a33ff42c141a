"""Graphs of time series, whose edges have lags."""
