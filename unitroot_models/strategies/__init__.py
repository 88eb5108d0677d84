"""What a test is built from: deterministic terms, lag rules, variances and regressions."""
