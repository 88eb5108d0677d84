"""One module a paper, for examples/replicate.py."""
