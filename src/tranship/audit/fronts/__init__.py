"""Pareto fronts and dominance."""
