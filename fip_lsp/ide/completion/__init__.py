"""Completion of names, labels, types, keywords and files.

`context` reads the item at the cursor, `positions` says what may stand there, and `candidates` lists it.
"""
