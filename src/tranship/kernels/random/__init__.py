"""The generator's random numbers and forbidden routes."""
