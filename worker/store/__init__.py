"""Jobs in Redis. This is the only code that knows its keys, which `lua/keys.lua` lists.

The record is the truth, and each change to it is one Lua script, so a crash never leaves half of one.
`jobs`, `sweeps`, `changes` and `deliveries` serve the API; `attempts`, workers; and `upkeep`, both.
"""
