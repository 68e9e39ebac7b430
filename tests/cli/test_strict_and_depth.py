"""The options `--strict` and `--depth`."""

import pytest


def test_explain_takes_the_papers_rules_alone(fip):
    assert fip("explain", "--strict", "1 ,, 1")[:2] == (
        0,
        "[Typ-mergev] 1 ,, 1 ⇒ Int & Int\n├─ [Typ-lit] 1 ⇒ Int\n├─ [Typ-lit] 1 ⇒ Int\n└─ [C-lit] 1 ≈ 1\n",
    )


def test_depth(fip):
    assert fip("explain", "--depth", "0", "Int & Bool <: Int") == (0, "[S-andl] Int & Bool ≤ Int  ⋯\n", "")
    assert fip("explain", "--depth", "-1", "Int <: Int")[0] == 2


def test_the_formatter_keeps_a_type_application_and_the_marks_of_a_redex(fip):
    assert fip("fmt", "--strict", "-", stdin="«f  Int» (g (Int→Int)  1);")[:2] == (
        0,
        "« f Int » (g (Int → Int) 1);\n",
    )
    assert fip("fmt", "-", stdin="let $Lit=1 in $Lit;")[:2] == (0, "let $Lit = 1 in $Lit;\n")


@pytest.mark.parametrize("command", ["check", "run", "test", "core", "step"])
def test_a_command_takes_a_file_as_strict(fip, command):
    assert fip(command, "--strict", "-", stdin="((ΛX. 1 ,, 1) : ∀X. Int) Bool; --> 1").status == 0
    assert fip(command, "--strict", "-", stdin="{l = 1} : Int → Top").status == 1


def test_the_prompt_takes_its_entries_as_strict(fip):
    _, out, err = fip("repl", "--strict", stdin="1 ,, 1 : Int\n1 + 1\n")
    assert (out, "isn't Fi+" in err) == ("1\n", True)
