"""Fi+ and CP."""

__version__ = "0.1.0"
