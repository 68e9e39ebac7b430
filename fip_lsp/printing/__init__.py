"""Internal. Types, terms and derivations as text or LaTeX."""
