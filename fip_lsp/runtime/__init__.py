"""Internal. The call-by-need evaluator, which compiles core terms to Python, and the printing of values."""
