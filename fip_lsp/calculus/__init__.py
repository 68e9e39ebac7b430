"""Internal. The Fi+ calculus: types, their relations, core terms, typing and reduction."""
