"""Lowers core terms to an intermediate form with explicit casts, slots and thunks, and optimises that."""
