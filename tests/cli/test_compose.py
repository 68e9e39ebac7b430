import pytest

TRAITS = "a = trait => { x = 1 };\nb = trait => { x = 2 };\nn = 1;\n"


def test_a_composition_with_an_error_is_shown_after_the_error(fip, write):
    write("traits.fip", TRAITS)
    write("main.fip", "open traits;\nboth = (new a , b).x;")
    result = fip("compose", "main.fip", "both")
    assert result.status == 1 and "not-disjoint" in result.err
    assert result.out.startswith("Composition of new a , b\n") and "x  CLASH a, b  : Int" in result.out


@pytest.mark.parametrize(("name", "title"), [("a", "a"), ("2", "new b")])
def test_a_name_may_be_imported_or_be_a_line(fip, write, name, title):
    write("traits.fip", TRAITS)
    result = fip("compose", "-", name, stdin="open traits;\nnew b")
    assert (result.status, result.out.splitlines()[0], result.err) == (0, f"Composition of {title}", "")


@pytest.mark.parametrize(
    ("path", "name", "message"),
    [
        ("-", "n", "`n` holds no trait"),
        ("-", "aa", "did you mean `a`?"),
        ("-", "other", "there are `b` and `a`"),
        ("-", "3", "starts on line 3"),
        ("none.fip", "a", "cannot read"),
    ],
)
def test_what_has_no_composition(fip, path, name, message):
    result = fip("compose", path, name, stdin=TRAITS)
    assert (result.status, result.out) == (2, "") and message in result.err
