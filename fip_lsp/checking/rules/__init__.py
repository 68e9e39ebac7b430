"""Internal. The typing rules of the surface language, a file for each family of constructs."""
