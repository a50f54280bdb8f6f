"""Lanes of 32-bit integers, for instances whose figures are whole numbers or eighths below 32,768.

Their arithmetic is exact, so no tie needs a tolerance. And a cost has five spare bits for its place in a
line, so that one minimum finds the lowest cost, where it stands, and the first among equals. An instance
that does not fit is left as it is, for the wider kernels.
"""
