"""Tests whose null hypothesis is a unit root, one a file."""
