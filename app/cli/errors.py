"""Failures that the person at the terminal can mend."""


class CommandError(Exception):
    """Shown as a plain message, with exit code 2 and no traceback."""
