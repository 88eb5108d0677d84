"""Whether the past of some series helps to predict another."""
