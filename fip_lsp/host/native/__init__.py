"""The host on Linux, macOS and Windows."""
