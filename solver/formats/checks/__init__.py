"""What only the whole instance shows: demand with no route, routes through zones, and units that differ."""
