"""Ruin and recreate (Schrimpf and others) within capacities: paths are taken up, and laid again."""
