import pytest

from fip_lsp.analysis.value_comparison import same_value

SAME = [
    ("1 ,, true", "(true , 1)"),
    ('(1 ,, true) ,, "a"', '1,("a",true)'),
    ("{a=1} ,, {b=2}", "{ b = 2; a = 1; }"),
    ("{ a = 1 ,, true }", "{ a = true } , { a = 1 }"),
    ("{ a = { b = 1; c = 2 } }", "{ a = { c = 2 }; a = { b = 1 } }"),
    ("7 ,, {}", "7"),
    ("{}", "⊤"),
    ('"a -- b"', '"a -- b" -- as (said'),
    ("[1 ,, true; 2 ,, false]", "[true,1;false,2]"),
    ("[]", "[ ]"),
    ("()", "(( ))"),
    ("1.5", "1.50"),
    ("1e+21", "1000000000000000000000.0"),
    ("0.0", "-0.0"),
    ("-Infinity ,, 1", "1 , - Infinity"),
    ("NaN", "(NaN)"),
    ("255", "0xff"),
    ("-3", "(-3)"),
    ("9" * 5000, "0" + "9" * 5000),
    (r'"A\n\27\&1"', r'"\65\LF\ESC1"'),
    ('"ab"', r'"a\   \b"'),
    ("'a'", r"'\97'"),
    ("'’'", r"'’\&'"),
    ("['‘'; '‚']", r"['\&‘\&\&'; '\&‚']"),
    (r'"a\\q"', r'"a\q"'),
    ("{ x' = 1; é = 2 }", "{ e\u0301 = 2; x' = 1 }"),
    ("<function> ,, 1", "1 , <function>"),
    ("not ( a value", "  not ( a value "),
]
DIFFERENT = [
    ("1", "1.0"),
    ("1", "-1"),
    ("1", "1 ,, true"),
    ("1", "1 1"),
    ("1", "(1"),
    ("1", "2 -- 1"),
    ("{}", ""),
    ("{}", "()"),
    ("[]", "[{}]"),
    ("[1; 2]", "[2; 1]"),
    ("[1; 2]", "[1 2]"),
    ("[1; 2]", "[1; …"),
    ("[1 ,, true]", "[1] ,, [true]"),
    ("{ a = 1; b = 2 }", "{ a = 2; b = 1 }"),
    ("{ a = { b = 1 } }", "{ b = { a = 1 } }"),
    ('"a"', "'a'"),
    ("'a'", r"'a\'"),
    ("'a'", r"'a\q'"),
    (r"'\\'", r"'\q'"),
    (r'"a\\q"', r'"a\q'),
    ('"a b"', '"a  b"'),
    ('"1 , 2"', '"2 , 1"'),
    ('"true"', "true"),
    ("true", "-true"),
    ("<function>", "<trait>"),
    ("a , b", "b , a"),
    ('"a', '"' + "\\ " * 5000),
]


@pytest.mark.parametrize(("a", "b"), SAME, ids=lambda text: text[:20])
def test_same(a, b):
    assert same_value(a, b)
    assert same_value(b, a)


@pytest.mark.parametrize(("a", "b"), DIFFERENT, ids=lambda text: text[:20])
def test_different(a, b):
    assert not same_value(a, b)
    assert not same_value(b, a)
