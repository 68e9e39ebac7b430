"""The `fip.*` commands behind lenses and code actions."""
