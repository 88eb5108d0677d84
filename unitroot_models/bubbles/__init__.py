"""Tests against explosive episodes."""
