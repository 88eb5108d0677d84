"""Series on a grid: reading them, chunk by chunk if need be, and putting results back on it."""
