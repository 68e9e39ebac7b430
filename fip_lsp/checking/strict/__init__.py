"""Checks the items of a strict file, by the paper's rules alone."""
