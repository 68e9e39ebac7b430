from fip_lsp.text.diagnostics import Report
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.spans import Location, Span
from fip_lsp.text.terminal import render


def span_of(text, part):
    return Span(text.index(part), text.index(part) + len(part))


def rendered(report, colour=False, **texts):
    return render(report, "a", lambda file: LineIndex(texts[file]), lambda file: f"{file}.fip", colour)


def excerpt(text, part):
    """The rows that show `part`, without the heading and the place."""
    return rendered(Report("code", "message", span_of(text, part), "here"), a=text).split("\n")[2:]


def test_related_places_come_in_order_and_by_file():
    a, b = "one = 1;\n" + "\n" * 12 + "one , two;", "two = 2;"
    related = (
        (Location("b", span_of(b, "two")), "and here"),
        (Location("a", span_of(a, "one")), "given here"),
    )
    report = Report("clash", "they clash", span_of(a, ","), "merged", related, ("first\nsecond",), "drop one")
    assert rendered(report, a=a, b=b).split("\n") == [
        "error[clash]: they clash",
        "  ┌─ a.fip:14:5",
        "1 │ one = 1;",
        "  │ --- given here",
        "14│ one , two;",
        "  │     ^ merged",
        "  ┌─ b.fip:1:1",
        "1 │ two = 2;",
        "  │ --- and here",
        "  = note: first",
        "          second",
        "  = help: drop one",
    ]


def test_underlines_count_cells():
    assert excerpt('"日本" ++ x', "x")[1] == "  │           ^ here"
    assert excerpt('"日本" ++ x', "日本")[1] == "  │  ^^^^ here"
    assert excerpt("e\u0301 + x", "x")[1] == "  │     ^ here"
    assert excerpt("\ta\tx", "x") == ["1 │     a   x", "  │         ^ here"]


def test_control_characters_are_spelt_out():
    assert excerpt("\x1b[2J\u202e x", "x") == ["1 │ <U+001B>[2J<U+202E> x", "  │ " + " " * 20 + "^ here"]
    report = Report("code", "a\x1b", Span(0, 1), "b\x07", notes=("c\r",), help="d\x9b")
    assert rendered(report, a="x").replace("\n", "").isprintable()


def test_a_long_line_is_shown_around_each_mark():
    text = "a" * 500 + "X" + "b" * 500 + "Y" + "c" * 500
    report = Report("code", "message", span_of(text, "X"), related=((Location("a", span_of(text, "Y")), ""),))
    first, under_first, second, under_second = rendered(report, a=text).split("\n")[2:]
    assert first.index("X") == under_first.index("^")
    assert second.index("Y") == under_second.index("-")
    assert first.startswith("1 │ …a") and first.endswith("b…") and len(first) < 130


def test_a_span_of_many_lines_shows_its_start_and_end():
    text = "x = {\r\n  a;\r\n  b;\r\n  c\r\n};"
    assert excerpt(text, text[4:-1]) == [
        "1 │ x = {",
        "  │     ^",
        "2 │   a;",
        "  │   ^^",
        "5 │ };",
        "  │ ^ here",
    ]


def test_an_empty_span_at_the_end_gets_a_caret():
    assert rendered(Report("code", "message", Span(3, 3)), a="1 +").split("\n")[2:] == ["1 │ 1 +", "  │    ^"]
    assert rendered(Report("code", "message", Span(0, 0)), a="").split("\n")[2:] == ["1 │", "  │ ^"]


def test_colour_only_when_asked():
    report = Report("code", "message", Span(0, 1), severity="warning")
    assert "\x1b[1;33mwarning[code]\x1b[0m" in rendered(report, colour=True, a="x")
    assert "\x1b" not in rendered(report, a="x")
