"""Internal. What every layer needs, whatever the language: spans, lines, diagnostics, limits and tasks."""
