"""Answers as plain tables with their units, which the report, the workbook and the commands print."""
