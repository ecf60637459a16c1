"""Capacities, which are read only on request: their columns, and each link's."""
