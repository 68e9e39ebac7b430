import os

import pytest

from tests.editors.neovim import BIN, Neovim


@pytest.fixture
def neovim(tmp_path, monkeypatch):
    """Starts Neovim. `config` is the user's init.lua."""
    for kind in ("STATE", "CACHE", "DATA", "CONFIG"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / kind))
    monkeypatch.setenv("PATH", str(BIN), prepend=os.pathsep)
    started = []

    def start(config="", plugin=True):
        started.append(Neovim(tmp_path, config, plugin))
        return started[-1]

    yield start
    for editor in started:
        editor.close()
