"""The results folder: its columns, its files and its formats."""
