"""Short traces: a program's reduction as a person would write it on a board.

`evaluation` reduces by need, with the reducer's own rules, and says which steps are worth showing.
`recording` makes a line of each: `erasure` takes out annotations and puts in names, and `elision` makes the
rest fit. `layout` writes the lines as text.

`sharing` has the reducer note the terms that it shares, and `naming` gives some of those a name.
`choosing_casts` tells which casts are worth a step, and `outline` which steps of a long trace to sum up.
"""
