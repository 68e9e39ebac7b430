"""Servers for the tests. A start takes a second, so each profile's server is shared."""

import pytest
import pytest_asyncio
from lsprotocol import types

from tests.server.editor import PROFILES, start

PLAIN = "plain"  # A client that declares no capabilities.


def pytest_collection_modifyitems(items):
    """A test runs in the event loop that its shared server was started in."""
    for item in items:
        if pytest_asyncio.is_async_test(item) and "tests/server/" in item.nodeid:
            item.add_marker(pytest.mark.asyncio(loop_scope="session"), append=False)


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def shared(tmp_path_factory):
    editors = {}

    async def editor_for(profile):
        if profile not in editors:
            declared = types.ClientCapabilities() if profile == PLAIN else profile
            editors[profile] = await start(declared, tmp_path_factory.mktemp("workspace"))
        return editors[profile]

    yield editor_for
    for editor in editors.values():
        await editor.quit()


def _shared_editor(profile=None):
    """Make a fixture that gives the profile's editor, or each of `PROFILES` in turn, and resets it after."""

    @pytest_asyncio.fixture(loop_scope="session", params=None if profile else PROFILES)
    async def fixture(request, shared):
        editor = await shared(profile or request.param)
        yield editor
        await editor.reset()

    return fixture


editor = _shared_editor()
vscode = _shared_editor("visual-studio-code")
neovim = _shared_editor("neovim")
emacs = _shared_editor("emacs")
plain = _shared_editor(PLAIN)
