import pytest

from fip_lsp.ide.markup import Code, Comment, Prose, quote, render


def test_plain_text_has_no_fences_or_escapes():
    blocks = [Code("x : Int"), Prose("By Typ-var."), Comment(""), Comment("a *b*")]
    assert render(blocks, markdown=False) == "x : Int\n\nBy Typ-var.\n\na *b*"


def test_a_fence_is_longer_than_any_backticks_inside():
    assert render([Code("a ```` b")], markdown=True) == "`````fip\na ```` b\n`````"


@pytest.mark.parametrize(
    ("comment", "escaped"),
    [
        ("<script>&amp;", r"\<script\>\&amp;"),
        ("![x](http://y)", r"!\[x\](http\://y)"),
        ("# a *b* _c_", r"\# a \*b\* \_c\_"),
        ("title\n---", "title\n\\---"),
        ("    1. indented", r"1\. indented"),
        ("```", r"\`\`\`"),
        ("keeps `a * b` as code", "keeps `a * b` as code"),
        ("``<b>`", r"\`\`\<b\>\`"),
    ],
)
def test_a_comment_stays_text(comment, escaped):
    assert render([Comment(comment)], markdown=True) == escaped


def test_a_quote_holds_backticks_and_line_ends():
    assert quote("a") == "`a`"
    assert quote("`a`\nb") == "`` `a` b ``"
