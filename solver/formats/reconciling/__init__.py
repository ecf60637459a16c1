"""Where a table's columns, their units and its geometry are checked against one another.

`ends` settles which nodes a link joins. `quantities` is the one way in which a column with a unit is read:
it brings lengths, costs, amounts and capacities to the units of the first table that shows one.
`unit_columns` first finds the units that stand in a column of their own.

A column that the rest of the files explain is mended, and one that they only contradict is kept. Either
way a warning names it, with the setting that reads it the other way.
"""
