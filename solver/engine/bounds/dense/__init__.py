"""The layout in which every demand has a multiplier at every node, and all share one list of links."""
