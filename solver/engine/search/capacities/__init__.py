"""What the search does differently under capacities: cuts at the root, and dives for designs."""
