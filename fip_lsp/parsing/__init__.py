"""Internal. Turns text into items, each with its tokens, its surface tree and its syntax errors."""
