"""The papers' methods, one a file: its steps, its credit, and where the paper is wrong."""
