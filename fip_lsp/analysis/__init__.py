"""Internal. Files, imports, per-item caches, and the evaluation worker."""
