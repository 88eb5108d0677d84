"""The Mann-Kendall test and Sen's slope."""
