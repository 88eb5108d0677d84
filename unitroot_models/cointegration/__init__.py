"""Tests for cointegration, one a file."""
