"""Procedures that combine several tests to answer a whole question."""
