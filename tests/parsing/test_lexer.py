import pytest

from fip_lsp.parsing.lexer import tokenize
from fip_lsp.parsing.vocabulary import is_term_name, is_type_name
from tests.parsing.support import SAMPLE, node_of, problems_of, shape


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("007", 7),
        ("0XfF", 255),
        ("0o17", 15),
        ("25e-2", 0.25),
        ("'\\''", "'"),
        ("'\"'", '"'),
        ("'’'", "’"),
        (r"'’\&'", "’"),
        ('"“a”"', "“a”"),
        (r'"\SOH\SO\&H\^A\DEL\x3bb\o101\66\t"', "\x01\x0eH\x01\x7fλAB\t"),
        ('"a\\ \r\n \\b"', "ab"),
        (r'"\55357\56832"', "😀"),
    ],
)
def test_literal(source, value):
    assert problems_of(source) == []
    assert node_of(source).value == value


def test_an_integer_may_have_any_number_of_digits():
    assert node_of("1" + "0" * 4_998 + "7").value == 10**4_999 + 7


def test_names_are_composed():
    node = node_of("cafe\u0301 = E\u0301te\u0301")
    assert shape(node) == "Definition(café Constructor(Été))"
    assert node.name.span == (0, 5)


@pytest.mark.parametrize("blank", ["\t", "\f", "\u00a0", "\ufeff", "\u2028", "\r", "\r\n"])
def test_blanks(blank):
    assert shape(node_of(f"{blank}f{blank}x")) == "Apply(f x)"


@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\n"])
def test_a_line_end_ends_a_comment(line_end):
    assert shape(node_of(f"f -- a\u2028b{line_end} x")) == "Apply(f x)"


@pytest.mark.parametrize(
    ("text", "term", "type"),
    [
        ("x'_1", True, False),
        ("Été", False, True),
        ("नाम", True, False),
        ("Char", False, True),
        *((text, False, False) for text in ("", "_", "if", "Int", "λx", "1x", "a b", "a\n")),
    ],
)
def test_what_is_a_name(text, term, type):
    assert (is_term_name(text), is_type_name(text)) == (term, type)


def test_tokens_and_comments_cover_all_but_blanks():
    covered = "".join(SAMPLE[token.start : token.end] for token in tokenize(SAMPLE))
    assert "".join(covered.split()) == "".join(SAMPLE.split())


def test_broken_text_has_tokens():
    kinds = [token.kind for token in tokenize(') § "a\n{- b {- c -}')]
    assert kinds == [")", "STRING", "COMMENT"]
