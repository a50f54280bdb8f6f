"""The verdict on a claimed plan."""
