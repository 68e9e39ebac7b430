"""Internal. `fip repl`."""
