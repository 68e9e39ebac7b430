"""The VS Code extension's manifest agrees with the server that it carries."""

import json

from fip_lsp import __version__
from fip_lsp.server.state.settings import Settings, updated
from tests.support import ROOT

MANIFEST = json.loads((ROOT / "editors/vscode/package.json").read_text("utf-8"))
PROPERTIES = MANIFEST["contributes"]["configuration"]["properties"]
DEFAULTS = {name: entry["default"] for name, entry in PROPERTIES.items() if ".server." not in name}


def test_the_versions_agree():
    assert MANIFEST["version"] == __version__


def test_the_defaults_agree():
    complaints = []
    assert updated(Settings(), DEFAULTS, complaints.append) == Settings()
    assert complaints == []


def test_every_setting_of_the_server_is_offered():
    other = {bool: lambda value: not value, int: lambda value: value + 1, str: lambda _: "node"}
    changes = {name: other[type(value)](value) for name, value in DEFAULTS.items()}
    changed = vars(updated(Settings(), changes, print))
    assert [field for field, value in vars(Settings()).items() if changed[field] == value] == []
