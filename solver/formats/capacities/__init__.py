"""Capacities, which are read only on request: their columns, their units, and each link's."""
