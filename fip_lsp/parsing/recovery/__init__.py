"""Error recovery: turns an item that does not parse into a whole tree and its syntax errors.

`scanning` and `indentation` find where the item ends. `repairer` feeds its tokens to the parser. At a token
that does not fit, `search` picks a repair, and `foreign_syntax` or `diagnosis` says what the mistake was.
"""
