"""A build hook that puts the parser's tables into the wheel."""

import os
import sys
import tempfile

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class TablesHook(BuildHookInterface):
    def initialize(self, version, build_data):
        sys.path.insert(0, self.root)
        from fip_lsp.parsing import tables

        generated = tables.load()  # An editable install finds them in the checkout.
        self.folder = tempfile.TemporaryDirectory()
        if version != "editable":
            path = os.path.join(self.folder.name, "tables.json")
            tables.store(generated, path)
            build_data["force_include"][path] = "fip_lsp/parsing/tables.json"

    def finalize(self, version, build_data, artifact_path):
        self.folder.cleanup()
