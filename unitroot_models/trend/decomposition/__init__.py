"""Splitting a series into a trend and a cycle."""
