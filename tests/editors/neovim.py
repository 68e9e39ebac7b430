"""A real, headless Neovim with the plugin on its runtime path and nothing else."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import pynvim

from tests.processes import wait_for
from tests.support import ROOT

BIN = Path(sys.executable).parent
NVIM = os.environ.get("FIP_TEST_NVIM") or str(BIN / "nvim")
PLUGIN = ROOT / "editors" / "neovim"

# Messages and choices go to tables, where a test can read them and no prompt can block it.
RECORD = """
notes, choice = {}, ''
vim.notify = function(text) table.insert(notes, text) end
vim.ui.select = function(items, options, choose)
  choose(vim.iter(items):find(function(item) return options.format_item(item):lower():find(choice) end))
end
"""
VISIBLE_LENSES = """
vim.cmd.redraw() -- Neovim 0.12 places a lens as it draws, on a line of its own.
return vim.iter(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true }))
  :map(function(mark) return mark[4].virt_text or (mark[4].virt_lines or {})[1] end):flatten()
  :map(function(chunk) return chunk[2] == 'LspCodeLens' and chunk[1] or nil end):totable()
"""


class Neovim:
    def __init__(self, folder, config, plugin):
        self.folder = folder
        (folder / "init.lua").write_text(RECORD + config, encoding="utf-8")
        path = ["--cmd", f"lua vim.opt.runtimepath:prepend([[{PLUGIN}]])"] if plugin else []
        options = ["--embed", "--headless", "--clean", "-n", "-u", str(folder / "init.lua")]
        self.nvim = pynvim.attach("child", argv=[NVIM, *path, *options])
        self.lua, self.command, self.keys = self.nvim.exec_lua, self.nvim.command, self.nvim.input

    def edit(self, marked, name="main.fip"):
        """Open a new file, with the cursor at `$0`."""
        (self.folder / name).write_text(marked.replace("$0", ""), encoding="utf-8", newline="")
        self.command("edit " + self.nvim.funcs.fnameescape(str(self.folder / name)))
        *above, line = marked.partition("$0")[0].split("\n")
        self.nvim.current.window.cursor = (len(above) + 1, len(line.encode()))

    def attached(self, marked, name="main.fip"):
        self.edit(marked, name)
        wait_for(self.clients)

    def clients(self):
        return self.lua("return vim.tbl_map(function(c) return c.id end, vim.lsp.get_clients({ bufnr = 0 }))")

    def errors(self):
        return [found["code"] for found in self.lua("return vim.diagnostic.get(0, { severity = 1 })")]

    def notes(self):
        return list(self.lua("return notes"))

    def lenses(self):
        return list(self.lua(VISIBLE_LENSES))

    def shows_lens(self, title):
        return wait_for(self.lenses, lambda titles: title in titles)

    def shows_window(self, text):
        """Wait for a window other than the current one to show `text`, and give its buffer."""

        def others():
            windows = [window for window in self.nvim.windows if window != self.nvim.current.window]
            return {"\n".join(window.buffer[:]): window.buffer for window in windows}

        seen = wait_for(others, lambda shown: any(text in content for content in shown))
        return next(buffer for content, buffer in seen.items() if text in content)

    def choose(self, pattern, command):
        self.lua("choice = ...", pattern)
        self.command(command)

    def close(self):
        error = self.nvim.vvars["errmsg"]
        with suppress(EOFError):
            self.nvim.quit()
        self.nvim.close()
        assert error == "", error
