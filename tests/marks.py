"""Marks for tests that only some systems can run."""

import os

import pytest

needs_links = pytest.mark.skipif(os.name == "nt", reason="making a link takes a privilege on Windows")
