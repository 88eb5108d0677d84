"""The vector error-correction model at a chosen rank: estimates, restrictions and responses."""
