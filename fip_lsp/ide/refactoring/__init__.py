"""Features that edit the code: rename, quick fixes and rewrites."""
