"""Internal. The `fip` command."""
