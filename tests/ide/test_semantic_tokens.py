import pytest

from fip_lsp.ide.structure.semantic_tokens import semantic_tokens
from tests.support import module_of

PRELUDE = (
    "type Sig<S> = { Lit : Int -> S }; r = { n = 1; m (x : Int) = x }; t = trait => {}; f (x : Int) = x;\n"
)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("open other;", "open:keyword other:namespace"),
        (
            "g X (x : X) = f x;",
            "g:function! X:typeParameter! x:parameter! X:typeParameter f:function x:parameter",
        ),
        ("r.m r.n + 1.5", "r:variable m:method r:variable n:property +:operator 1.5:number"),
        ("open r in m n", "open:keyword r:variable in:keyword m:method n:property"),
        ("let y = 'c' in new t", "let:keyword y:variable! 'c':string in:keyword new:keyword t:class"),
        (
            "type A<S> = { K : S; k : Char }",
            "type:keyword A:type! S:typeParameter! K:enumMember! S:typeParameter k:property! Char:type",
        ),
        (
            "trait implements Sig<Top> => { (Lit n).e = n }",
            "trait:keyword implements:keyword Sig:type Top:type "
            "Lit:enumMember! n:parameter! e:method! n:parameter",
        ),
        ("{-a\r\n\r\nb-} `c\nd\\f(1)`", "{-a:comment b-}:comment c:string d:string f:function 1:number"),
        ("toString (unknown + ", "toString:keyword unknown:variable +:operator"),
    ],
)
def test_kinds(source, expected):
    item = module_of(PRELUDE + source).items[-1]
    shown = [
        f"{item.parsed.text[slice(*token.span)]}:{token.kind}{'!' * token.declares}"
        for token in semantic_tokens(item)
    ]
    assert " ".join(shown) == expected
