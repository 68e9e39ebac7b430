"""Comments, blank lines, literals, line ends and broken items stay as the user wrote them."""

import pytest

from fip_lsp.formatting import files
from fip_lsp.text.spans import Span
from tests.formatting.support import checked, formatted

COMMENTS = {
    "above and beside": (
        "  -- a \n\n\n  {- b -}\nx=1;-- c\n\n\n-- d",
        "-- a\n\n{- b -}\nx = 1;  -- c\n\n-- d\n",
    ),
    "inside a line": ("f({-a-}x{-b-}){-c-}y;", "f ({-a-} x {-b-}) {-c-} y;\n"),
    "fields": (
        "r={a=1 -- a\n;b=2 -- b\n\n-- c\n;c=3 -- last\n-- end\n\n};",
        "r = {\n  a = 1;  -- a\n  b = 2;  -- b\n\n  -- c\n  c = 3;  -- last\n  -- end\n};\n",
    ),
    "an empty list": ("r={\n-- none\n};", "r = {\n  -- none\n};\n"),
    "after operators": ("x=new a, -- a\nb, -- b\nc;", "x =\n  new a ,  -- a\n    b ,  -- b\n    c;\n"),
    "before operators": ("x=new a -- a\n-- b\n,b;", "x =\n  new a  -- a\n    -- b\n    , b;\n"),
    "parameters": ("f a -- a\n b -- b\n :Int=1;", "f a  -- a\n    b  -- b\n    : Int =\n  1;\n"),
    "branches": (
        "x=if a then\n-- b\nb -- b\nelse c;",
        "x =\n  if a then\n    -- b\n    b  -- b\n  else c;\n",
    ),
    "several lines": ("x=1; {- a\n     b -} y=2;", "x = 1; {- a\n     b -}\ny = 2;\n"),
    "only comments": ("\n\n-- a\n\n\n", "-- a\n"),
    "nothing": (" \n\n", ""),
    "an expected value": ("1+2;-->3\n4; 5;   --> 5", "1 + 2;  -->3\n4;\n5;  --> 5\n"),
    "one before the semicolon": ("1+2 --> 3\n; 4", "1 + 2;  --> 3\n4\n"),
    "one on each side of it": ("1 --> 2\n; --> 1\n", "1  --> 2\n;  --> 1\n"),
    "one after a long expression": (
        "let a=1 in let b=2 in a+b; --> 3",
        "let a = 1 in\nlet b = 2 in\na + b;  --> 3\n",
    ),
    "one that is too long": (f"f  x; --> {'1' * 120}", f"f x;  --> {'1' * 120}\n"),
    "one on the first line": ("  --> 1\n\n1", "--> 1\n\n1\n"),
    "one that is not on the first line": ("\n\n--> 2\n1", "\n--> 2\n1\n"),
    "one on a line of its own": ("1\n--> 2\n;", "1\n  --> 2\n;\n"),
}


@pytest.mark.parametrize(("text", "wanted"), COMMENTS.values(), ids=COMMENTS)
def test_a_comment_stays_with_its_code(text, wanted):
    assert checked(text) == wanted


def test_single_blank_lines_stay_between_items_and_parts():
    text = "\n\na=1;\n\n\n\nr={\n\nx=1;\n \n\ny=\n\nlet b=2 in\n\nb;\n\n};\nc=3;\n\n\n"
    assert checked(text) == "a = 1;\n\nr = {\n  x = 1;\n\n  y =\n    let b = 2 in\n\n    b;\n};\nc = 3;\n"


@pytest.mark.parametrize(
    "literal",
    [
        '"a   \\t -- b {- \\65"',
        '"a\\  \n     \\b"',
        "`a   b\t\\F{x=1;y  =2;}( 1+2 -- c\n )[  d ]  \n\n\n \r\n   \\(`e  f`)`",
        "0X1f",
        "1.50E+3",
        "e\u0301",
    ],
)
def test_a_literal_or_a_name_is_kept_byte_for_byte(literal):
    assert checked(f"x={literal}  ;\n") == f"x = {literal};\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_line_ends_are_kept(end):
    text, wanted = "-- a\nr={\nx=1}; -- b\n\n\nr", "-- a\nr = {\n  x = 1;\n};  -- b\n\nr\n"
    assert checked(text.replace("\n", end)) == wanted.replace("\n", end)


def test_mixed_line_ends_become_the_usual_one():
    assert checked("a=1;\nb=2;\r\nc=3;\r\n") == "a = 1;\r\nb = 2;\r\nc = 3;\r\n"


def test_a_byte_order_mark_in_a_buffer_is_kept():
    assert checked("\ufeffa=1;") == "\ufeffa = 1;\n"


@pytest.mark.parametrize(
    "broken",
    ["b  =  (1 +;\n", "b  =  {x=1;\n   y=;\n};  -- c\n", 'b  = "open\n', "b  =  1<2<3;\n", "b = “c”  ;\n"],
)
def test_a_broken_item_stays_and_the_rest_is_formatted(broken):
    assert checked(f"a=1;\n{broken}c=2;") == f"a = 1;\n{broken}c = 2;\n"


def test_an_item_stays_too_if_formatting_it_would_move_the_end_of_a_broken_one():
    near = "y=0;\ntype T =\na = 1 +\n{- c -} b=2;"
    assert checked("x=0;\n" + near) == "x = 0;\n" + near


def test_a_broken_item_may_share_its_line():
    assert checked("a=1;  b  = *;  c=2;") == "a = 1;  b  = *;\nc = 2;\n"


@pytest.mark.parametrize(
    ("marked", "wanted"),
    [
        ("a=1;\nb=«2»;\nc=3;", "a=1;\nb = 2;\nc=3;"),
        ("a=1;\n«b=2;\n\n»c=3;", "a=1;\nb = 2;\n\nc=3;"),
        ("a=«1;\nb»=2;\nc=3;", "a = 1;\nb = 2;\nc=3;"),
        ("a=1;\nb=2;\nc=3;«»", "a=1;\nb=2;\nc = 3;\n"),
        ("a=1;\n«»\nb=2;", "a=1;\n\nb=2;"),
    ],
)
def test_a_range_formats_the_items_that_it_touches(marked, wanted):
    span = Span(marked.index("«"), marked.index("»") - 1)
    assert formatted(marked.replace("«", "").replace("»", ""), span) == wanted


@pytest.mark.parametrize(
    "wrong", ["1 - 2; --> 3", "1 + 2;", "1 + 2;\n--> 3", "1 +; 2; --> 3", "[1 + 2]; --> 3"]
)
def test_a_result_that_reads_differently_is_refused(monkeypatch, wrong):
    monkeypatch.setattr(files, "format_item", lambda *_, **__: wrong)
    with pytest.raises(files.MeaningChanged):
        formatted("1+2; --> 3")
