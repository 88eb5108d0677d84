"""Tests that search for breaks at unknown dates, one a file, and what they share."""
