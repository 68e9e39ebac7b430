"""Internal. The Python engine: prints the intermediate form as Python, runs it, and prints its values."""
