"""Formatting in real Neovim."""

ON_SAVE = "vim.g.fip_format_on_save = true"


def saved(editor):
    editor.command("write")
    return (editor.folder / "main.fip").read_bytes().decode()


def test_a_buffer_is_formatted_on_save_and_the_cursor_stays_on_its_word(neovim):
    editor = neovim(ON_SAVE)
    editor.attached('r={\nx="é"++$0word};\nbroken  =  *;\nr.x;--> 1')
    assert not editor.nvim.current.buffer.options["modified"]
    assert saved(editor) == 'r = {\n  x = "é" ++ word;\n};\nbroken  =  *;\nr.x;  --> 1\n'
    assert editor.nvim.funcs.expand("<cword>") == "word"
    assert not editor.nvim.current.buffer.options["modified"]


def test_an_edit_just_before_saving_is_formatted_and_line_ends_are_kept(neovim):
    editor = neovim(ON_SAVE)
    editor.attached("$0a=1;\r\n")
    editor.nvim.current.buffer.append("b=2;c=3;")
    assert saved(editor) == "a = 1;\r\nb = 2;\r\nc = 3;\r\n"


def test_saving_formats_nothing_unless_asked_and_gq_formats_a_range(neovim):
    editor = neovim()
    editor.attached("a=1;\n$0b=2;\nc=3;\n")
    assert saved(editor) == "a=1;\nb=2;\nc=3;\n"
    editor.command("normal gqq")
    assert saved(editor) == "a=1;\nb = 2;\nc=3;\n"


def test_other_files_are_saved_as_they_are(neovim):
    editor = neovim(ON_SAVE)
    editor.edit("$0a=1;\n", "notes.txt")
    editor.command("write")
    assert ((editor.folder / "notes.txt").read_text(), editor.notes()) == ("a=1;\n", [])
