"""Forecasts from the models behind a verdict."""
