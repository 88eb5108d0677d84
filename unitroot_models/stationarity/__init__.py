"""Tests whose null hypothesis is stationarity, one a file."""
