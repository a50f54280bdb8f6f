"""An experiment as its config describes it, checked before any work."""
