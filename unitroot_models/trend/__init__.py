"""Tests of the slope of a trend, one a file, and what they share."""
