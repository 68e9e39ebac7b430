"""Features that lead from a name to its declaration and its uses."""
