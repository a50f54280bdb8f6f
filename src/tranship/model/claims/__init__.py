"""A plan and the totals that someone claims for it."""
