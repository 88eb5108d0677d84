"""Tests for unit roots at seasonal frequencies, one a file, and what they share."""
