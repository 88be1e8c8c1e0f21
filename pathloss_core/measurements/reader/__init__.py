"""The steps by which `measurements.reading` turns a drive test into distances and losses.

1. `layout` finds the header, and `names` says what each heading means.
2. `columns` chooses the columns, and `needs` asks in one error for all that is missing.
3. `body` reads the rows, and `matching` joins them to the table of `cells`.
4. `sheet` computes the losses, with the help of `settings`, `quantities`, `antennas` and `noise`.
5. `selection` keeps the rows that the user asked for, and `credibility` checks them.

These words are used throughout:

role
    What a column holds, such as 'distance_m' or 'cell'. `names.ROLES` lists the roles.
preamble
    The lines above the header, such as 'Frequency: 3600 MHz'.
label
    A column of text, such as each row's cell or site, held as a pandas Categorical.
entry
    A row of the operator's table of cells.
identity
    A column that names cells: a PCI, a global identity, a name, or a number within a node.
doubt
    A warning about some rows. It is given only if the user's selection keeps one of them.
"""
