"""What the algorithms share: the table, the basis as a tree, and the rules for rounding."""
