"""Text that is copied from a PDF gets fixes that lead to the program that was meant."""

import pytest

from fip_lsp.text.spans import apply_edits
from tests.support import errors, module_of, run


def mended(source):
    """Take the last fix of a syntax error, which is for all of them, or the best of another error."""
    for _ in range(5):
        found = errors(module_of(source))
        if not found:
            break
        fix = found[0].fixes[-1 if found[0].code == "syntax-error" else 0]
        source = apply_edits(source, fix.edits)
    return source


@pytest.mark.parametrize(
    ("typeset", "plain"),
    [
        ("1 , , true", "1 ,, true"),
        ("1 ,\u2009, true , , 'c'", "1 ,, true ,, 'c'"),
        ("(𝜆x:Int. x) 1", "(λx:Int. x) 1"),
        ("(𝜆𝑥 ∶ Int. 𝑥 , , true) 1", "(λ𝑥 : Int. 𝑥 ,, true) 1"),
        ("f = 𝝀 x : Int. x;\nf 1", "f = λ x : Int. x;\nf 1"),
        ("(𝛬𝑋. 𝜆_:𝑋. 1) : ∀𝑋 ∗ Int. 𝑋 ⟶ 𝐼𝑛𝑡", "(Λ𝑋. λ_:𝑋. 1) : ∀𝑋 * Int. 𝑋 -> Int"),
        ("ﬁx x:Int. 1", "fix x:Int. 1"),
        ("(𝐟𝐢𝐱 x:Int. 1) , , 𝗍𝗋𝗎𝖾", "(fix x:Int. 1) ,, true"),
        ("1 : 𝖨𝗇𝗍", "1 : Int"),
        ("first = 1; ﬁrst", "first = 1; first"),
        ("x = 1; 𝑥", "x = 1; x"),
        ("{ off = 1 }.oﬀ", "{ off = 1 }.off"),
        ("{-# strict #-} ((𝛬X. 1) : ∀X. Int) Bool", "{-# strict #-} ((ΛX. 1) : ∀X. Int) Bool"),
    ],
)
def test_the_fixes_give_the_program_that_was_meant(typeset, plain):
    assert mended(typeset) == plain
    assert errors(module_of(plain)) == []


def test_a_typeset_keyword_is_one_error_and_its_definition_keeps_its_type():
    found = errors(module_of("f = 𝜆x:Int. x;\nf true"))
    assert [each.code for each in found] == ["syntax-error", "type-mismatch"]
    assert "`λ`" in found[0].message


def test_mathematical_letters_remain_names_of_their_own():
    assert run("𝜆 = 500; ﬁx = 1; 𝑥 = 20; x = 3; 𝜆 + ﬁx + 𝑥 + x") == ["524"]


@pytest.mark.parametrize(
    "source",
    [
        "let $Lit = \\(n : Int) -> trait => { n = n } in (new $Lit 4).n",
        "let $Lit (n : Int) = trait => { n = n } in (Lit 4).n",
        "letrec $Down (n : Int) : Int = if n > 4 then $Down (n - 1) else n in $Down 9",
        "let $A = 4 in open { A = 3 } in let $A = $A + 1 in $A",
    ],
)
def test_let_binds_a_constructor(source):
    assert run(source) == ["4"]
