"""Internal. The fast evaluator of core terms, and the printing of values."""
