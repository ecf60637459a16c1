"""The array form of an instance, with every shorthand spelled out. Loads no compiled kernel."""

from solver.network.arrays import Demands, Links, Network
from solver.network.build import build_network

__all__ = ["Demands", "Links", "Network", "build_network"]
