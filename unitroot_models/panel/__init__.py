"""Tests of a panel of series, one a file."""
