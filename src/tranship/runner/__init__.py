"""Configs, chunks, the runner and the Parquet store."""
