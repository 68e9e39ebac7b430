"""Internal. Types, terms, values and derivations as text or LaTeX."""
