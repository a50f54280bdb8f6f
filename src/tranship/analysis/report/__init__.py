"""The statistics as sentences, tables and a page."""
