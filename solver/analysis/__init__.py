"""Questions about a design. Loads no compiled kernel."""
