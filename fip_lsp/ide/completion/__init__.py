"""Completion: `typed` reads up to the cursor, `slots` says what may stand there, `offers` lists it."""
