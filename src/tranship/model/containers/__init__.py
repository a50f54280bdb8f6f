"""Frames, Series, dicts and xarray: their labels, their order and who owns their data."""
