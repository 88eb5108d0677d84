"""Long memory: the order of fractional integration, and the filter that removes it."""
