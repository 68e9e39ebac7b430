"""The composition view: which trait provides each method of each constructor, and what is still needed."""
