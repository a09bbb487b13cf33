"""Other people's tables. Every kind is read in the same steps:

1. `sources` decodes a file, and splits it into sheets of cells.
2. `blocks` finds the rows of numbers, and their headings.
3. The kind's own `understand` gives each column a role and a unit, by the evidence in the file.
4. Its `build` makes the result and checks it, or raises a `Question` for what only the user can say.
5. `account` lists what was used, and what was left out.

The user corrects a reading with `Answers`, and the table is then read again from step 2.
"""
