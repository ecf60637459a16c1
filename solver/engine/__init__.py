"""Arrays in; bounds and designs out."""
