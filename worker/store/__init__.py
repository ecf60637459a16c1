"""Jobs in Redis. This is the only code that knows its keys, which `lua/keys.lua` lists.

The record is the truth, and each change to it is one Lua script, so a crash never leaves half of one.
`jobs`, `sweeps` and `changes` serve the API's event loop; `attempts` and `bell`, workers; `upkeep`, both.
"""
