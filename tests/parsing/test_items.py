import pytest

from fip_lsp.parsing import driver, lexer
from fip_lsp.parsing.comments import first_line_expectation
from fip_lsp.parsing.items import next_item, parse_items, unread_item
from tests.parsing.support import SAMPLE, reprinted, shown
from tests.support import ROOT


def test_an_item_takes_the_comments_above_it_and_on_its_last_line():
    texts = ["-- a\nx = 1; {- b -} -- c\r\n", "y = 2;", " y --> 2\n", "\n-- d\n"]
    items = parse_items("".join(texts))
    assert [item.text for item in items] == texts
    assert items[-1].node is None


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.fip")), ids=lambda path: path.name)
def test_an_example_is_printed_again_from_its_tokens_and_comments(path):
    text = path.read_text("utf-8")
    items = parse_items(text)
    assert "".join(map(reprinted, items)) == text
    kept = [
        token.text
        for item in items
        for token in sorted(item.tokens + item.comments, key=lambda each: each.start)
    ]
    assert kept == [token.text for token in lexer.tokenize(text)]


@pytest.mark.parametrize(
    "text",
    [
        SAMPLE,
        "x = § 1; -- a\n",
        "x = (1 {- a\ny = 2;",
        "a = 1 b = 2 -- c",
        "\ufeff– a\nx = “b”",
        "(" * 5000 + "1; -- a",
    ],
    ids=lambda text: text[:20],
)
def test_no_mistake_loses_text(text):
    assert "".join(map(reprinted, parse_items(text))) == text


def test_the_unread_rest_of_a_file_is_kept():
    assert reprinted(unread_item("\n x = 1; -- a\n")) == "\n x = 1; -- a\n"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 --> 1 ", "1"),
        ("1; -->  [1; 2]\n", "[1; 2]"),
        ("1; {- one -} --> 1", "1"),
        ("1 --> 1\n;", "1"),
        ("1 + --> 1\n2", None),
        ("1\n--> 1", None),
    ],
)
def test_expectation(text, value):
    expectation = parse_items(text)[0].expectation
    assert (expectation and expectation.value) == value


def test_first_line_expectation():
    found = first_line_expectation(parse_items("\ufeff --> 3\r\n1 + 2")[0])
    assert (found.value, found.span) == ("3", (2, 7))
    others = [parse_items(text)[0] for text in ("1 --> 1", "\n--> 1", "; --> 1", " ")]
    assert [first_line_expectation(item) for item in others] == [None] * 4


def test_mentions():
    assert parse_items('f (x : T) = x.l ++ "s" ++ `\\B` -- c')[0].mentions == {"f", "x", "T", "l", "B"}


def test_the_reach_of_a_clean_item_is_its_end():
    start = 0
    for item in parse_items(SAMPLE)[:-1]:
        assert next_item(SAMPLE, start)[1] == start + len(item.text)
        start += len(item.text)
    assert next_item(SAMPLE, start)[1] == len(SAMPLE) + 1


def test_a_known_item_is_not_parsed_again(monkeypatch):
    item = parse_items("x = 1;\n")[0]
    monkeypatch.delattr(driver, "parse")
    assert next_item("y = 2;\nx = 1;\nx", 7, {item.text: item}) == (item, 14)


@pytest.mark.parametrize("unfinished", ["(", "[", "{", "{ a = 1;", "1", '"', "{-", "`"])
def test_an_unfinished_item_does_not_lex_the_rest_of_the_file(unfinished, monkeypatch):
    made = []
    token = lexer.Token
    monkeypatch.setattr(lexer, "Token", lambda *parts: made.append(parts) or token(*parts))
    first = f"x = {unfinished}\n"
    item, _ = next_item(first + "f (x : Int) = { a = x + 1 };\n" * 10_000, 0)
    assert (item.text, len(shown(item))) == (first, 1)
    assert 0 < len(made) < 2_000
