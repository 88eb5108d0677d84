"""`analyze` and `integration_order`: verdicts by Bayesian model averaging."""
