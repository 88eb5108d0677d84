"""Robust p-values: the ARMA prior, the Whittle likelihood, the Bayes factor and the bootstraps."""
