"""Fitting a test to many series, or to many windows of one."""
