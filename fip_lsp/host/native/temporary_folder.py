"""A private folder for files that last as long as this process."""

import atexit
import os


class TemporaryFolder:
    """Saves files in a folder that it makes when first needed, and again if something has removed it."""

    def __init__(self) -> None:
        self._path = ""

    def save(self, name: str, text: str) -> str | None:
        """Write a new file whose name starts with `name`. Return its path, or None on failure."""
        import tempfile  # Few runs need it, and it is slow to load.

        try:
            if not os.path.isdir(self._path):
                self._path = tempfile.mkdtemp(prefix="fip-")
                atexit.register(self.remove)
            # Not `.fip`, or the editor would have it checked.
            handle, path = tempfile.mkstemp(".txt", f"{name}-", self._path)
            with open(handle, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                file.write(text)
        except OSError:
            return None
        return path

    def remove(self) -> None:
        if self._path:
            import shutil

            shutil.rmtree(self._path, ignore_errors=True)
