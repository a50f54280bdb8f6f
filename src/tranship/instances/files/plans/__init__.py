"""Files of claimed plans."""
