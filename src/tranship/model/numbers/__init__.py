"""One file a kind of number, with the rankings and the notation that they share."""
