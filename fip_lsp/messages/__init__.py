"""Internal. The wording of every problem, and its quick fixes."""
