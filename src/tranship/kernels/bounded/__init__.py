"""A network simplex whose routes have ranges: it follows a plan, or keeps to capacities."""
