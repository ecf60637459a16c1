"""The routing core: one shortest-path tree per group, repaired as links are added and dropped."""
