"""Features that describe the code: hover, signature help, inlay hints and lenses."""
