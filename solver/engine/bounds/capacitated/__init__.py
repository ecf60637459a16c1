"""The layout for capacities: every demand has a multiplier at every node, and each link is priced whole.

A limited link charges a toll per unit in each direction, and hands toll × capacity back as a saving. Any toll
gives a valid bound. The best is the one at which the demands that still gain just fill the link, so finding
it solves a continuous knapsack (Holmberg and Yuan; Crainic, Frangioni and Gendron).
"""
