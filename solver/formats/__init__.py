"""Planners' own files in, and maps and tables out.

Reading goes files → `unpacking` → `parsers` (one per format, each giving tables) → `tables`
(columns to nodes, links and demand) → a validated instance.
"""

from solver.formats.reading import Reading, read_files
from solver.formats.report import FileFault, InvalidFiles
from solver.formats.settings import ReadSettings, parse_settings
from solver.formats.unpacking import File, files_at

__all__ = [
    "File",
    "FileFault",
    "InvalidFiles",
    "ReadSettings",
    "Reading",
    "files_at",
    "parse_settings",
    "read_files",
]
