"""Internal. The language server: pygls handlers, and conversion to the protocol's types."""
