"""Tests for cointegration in a panel, one a file, and its long-run coefficients."""
