"""Planners' own files in, and maps and tables out."""
