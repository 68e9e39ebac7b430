"""Servers for the tests. A start takes a second, so each profile's server is shared."""

import pytest
import pytest_asyncio

from tests.server.editor import PROFILES, Editor, start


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
            editors[profile] = await start(profile, tmp_path_factory.mktemp("workspace"))
        return editors[profile]

    yield editor_for
    for editor in editors.values():
        await editor.quit()


def _lent(**options):
    @pytest_asyncio.fixture(loop_scope="session", params=options.get("profiles"))
    async def lend(request, shared):
        editor: Editor = await shared(options.get("profile") or request.param)
        yield editor
        await editor.reset()

    return lend


editor = _lent(profiles=PROFILES)  # The test runs once for each editor.
vscode = _lent(profile="visual-studio-code")
neovim = _lent(profile="neovim")
emacs = _lent(profile="emacs")
