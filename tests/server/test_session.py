"""Whatever the order and pace of edits, what the editor ends up showing is what a fresh start would show."""

import asyncio
import random

import pytest
from lsprotocol import types

from tests.server.editor import until

LIBRARY = ["x = 1;", "x = 0;", "x = true;", "f (n : Int) = 6 / n;", "f (n : Int) = n + x;", "\n", "x = ;"]
MAIN = ["open lib;", "y = x;", "y = 2;", "f y;", "f x; --> 6", "6 / y;", "y + 1; --> 3", "x , 1;", "\n", "(y"]


async def shown(buffer):
    titles = await buffer.titles()  # Neovim's answer waits for the values.
    found = await buffer.diagnostics()
    return titles, [(each.code, each.range, each.message) for each in found]


@pytest.mark.parametrize("seed", range(6))
async def test_edits_leave_nothing_stale(neovim, seed):
    pick = random.Random(seed)
    lines = {"lib.fip": ["x = 1;", "f (n : Int) = 6 / n;"], "main.fip": ["open lib;", "y = x;", "f y;"]}
    buffers = {name: neovim.open("\n".join(text), f"edited/{name}") for name, text in lines.items()}
    for check in range(4):
        for _ in range(6):
            name = pick.choice([*lines])
            at = pick.randrange(1, len(lines[name]) + 1)
            lines[name][at : at + pick.randrange(2)] = [pick.choice(MAIN if name == "main.fip" else LIBRARY)]
            if pick.random() < 0.15:
                buffers[name].close()
                buffers[name] = neovim.open("", f"edited/{name}")
            buffers[name].change("\n".join(lines[name]))
            await asyncio.sleep(pick.choice([0, 0, 0.002, 0.02]))
        fresh = {name: neovim.open(old.text, f"fresh{check}/{name}") for name, old in buffers.items()}

        async def same(fresh=fresh):
            return all([await shown(buffers[name]) == await shown(fresh[name]) for name in lines])

        assert await until(same)


async def test_unopened_files_are_found_and_follow_the_disk(vscode):
    async def symbols():
        found = await vscode.workspace_symbol_async(types.WorkspaceSymbolParams("needle"))
        return {(symbol.name, symbol.location.uri) for symbol in found}

    kept, deleted = vscode.write("a b/é.cp", "needleA = 1;"), vscode.write("gone.lib", "needleB = 1;")
    vscode.write("node_modules/x.fip", "needleC = 1;")
    vscode.write("binary.fip", "needleD\0\0\0")
    assert await symbols() == {("needleA", kept), ("needleB", deleted)}
    (vscode.folder / "gone.lib").unlink()
    vscode.write("a b/é.cp", "needleLater = 1;")
    assert await symbols() == {("needleLater", kept)}
