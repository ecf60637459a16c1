"""Ways to find good designs, whose costs are the upper bounds."""
