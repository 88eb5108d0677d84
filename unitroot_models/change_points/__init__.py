"""Tests for one change point at an unknown date, in a mean or in a regression."""
