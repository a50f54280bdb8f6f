"""The trial: drawing scenarios, following plans in them, and training `hedged`."""
