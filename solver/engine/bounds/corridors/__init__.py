"""The layout for large networks: a block of 16 demands has multipliers only inside its own corridor.

Write v = q·d + u, where d is the distance from the origin with everything built, and u ≥ 0. Outside the
corridor u is 0, so no arc that ends there saves anything, and all those nodes can stand as one: the
ground. Pricing the arcs that end inside therefore proves a bound over the whole network, whatever the
corridor is. A corridor that is too narrow only makes the bound weaker.
"""
