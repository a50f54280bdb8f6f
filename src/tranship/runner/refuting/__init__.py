"""The search for the smallest counterexample to a method."""
