"""The value range: what the optimal cost of uncertain data can be."""
