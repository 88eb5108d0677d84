"""Tests on the residuals of a cointegrating regression, one a file."""
