"""A long derivation in real Neovim."""

LONG = "x$0 = " + "(" * 12 + "1" + " : Int)" * 12 + ";"


def test_neovim_folds_it_below_the_first_levels(neovim):
    editor = neovim()
    editor.attached(LONG)
    editor.command("Fip explain")
    editor.shows_window("Typ-lit")
    editor.command("wincmd w")

    def closed():
        return [editor.nvim.funcs.foldclosed(line) for line in range(1, 7)]

    assert closed() == [-1, -1, -1, 4, 4, 4]
    editor.command("4foldopen")
    assert closed() == [-1, -1, -1, -1, 5, 5]
