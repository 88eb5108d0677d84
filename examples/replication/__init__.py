"""One module a page, for examples/replicate.py."""

#: The inference that gives a paper's own kind of p-value.
PUBLISHED = "published"
