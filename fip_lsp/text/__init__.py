"""Internal. Spans, lines, decoding, limits, and diagnostics as data."""
