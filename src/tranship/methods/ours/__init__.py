"""Our own methods, one a file."""
