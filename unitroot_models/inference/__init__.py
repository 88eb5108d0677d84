"""Null distributions: shipped tables, simulation and the bootstrap."""
