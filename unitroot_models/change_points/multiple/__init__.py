"""Bai and Perron's tests for several breaks at unknown dates."""
