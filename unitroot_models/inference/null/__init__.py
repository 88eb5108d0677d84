"""Null distributions: from the shipped tables, or by simulation."""
