"""The check of plans and certificates, which shares no code with the solvers."""
