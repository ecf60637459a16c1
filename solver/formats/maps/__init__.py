"""A network from a map: coordinate systems, lengths, junctions, and connectors to sites."""
