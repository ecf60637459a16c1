"""Annealing on flows within capacities: some paths are taken up, and laid again where they add least."""
