"""A file of request handlers for each feature. `table` lists them, and `dispatch` runs them."""
