"""The formatter. It chooses the white space between an item's tokens, and so can't lose or reorder one."""
