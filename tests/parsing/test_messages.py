import pytest

from fip_lsp.parsing.items import parse_items
from fip_lsp.text.spans import apply_edits
from tests.parsing.support import problems_of, shown

MISTAKES = {
    "items without a semicolon": "x = 1\ny = 2;",
    "items on one line": "x = 1 y = 2;",
    "fields without a semicolon": "r = {\n  a = 1\n  b = 2\n};",
    "fields on one line": "{ a = 1 b = 2 }",
    "extra semicolon": "x = 1;;",
    "extra semicolon in a block": "r = {\n  a = 1;;\n};",
    "comma between fields": "{ a = 1, b = 2 }",
    "comma after a field": "r = {\n  a = 1,\n  b = 2\n};",
    "comma in a record type": "type T = { a : Int, b : Int };",
    "comma in an array type": "x : [Int, Bool] = [];",
    "colon in a record": "{ a : 1 }",
    "fat arrow in a function": "\\x => x",
    "thin arrow in a trait": "trait -> {}",
    "trait without an arrow": "trait { a = 1 }",
    "equals for a comparison": "if a = b then 1 else 2",
    "keyword as a definition": "type = 1;",
    "keyword as a parameter": "f new = 1;",
    "keyword as a label": "{ case = 1 }",
    "upper-case definition": "Size = 1;",
    "lower-case type": "f (x : int) = x;",
    "lower-case constructor": "{ (lit n).eval = n }",
    "underscore as a value": "\\_ -> _",
    "underscore before a name": "f _x = 1;",
    "type as a value": "f Int",
    "literal as a parameter": "f 0 = 1;",
    "signature on its own line": "x : Int\nx = 1;",
    "chained comparison": "a < b == c",
    "chained assignment": "a := b := c",
    "no else": "x = if a then b;",
    "no then": "if a else b",
    "stray else": "x = 1 else 2;",
    "no in": "y = let x = 1;",
    "let at the top level": "let x = 1;",
    "no case": "switch x as y",
    "letrec without a type": "letrec f x = x in f",
    "fix without a type": "fix x. x",
    "fold without a type": "fold x",
    "interface with equals": "interface I = { a : Int };",
    "self without at": "{ [self](Lit n).eval = n }",
    "function as an argument": "map \\x -> x",
    "if as an argument": "f if a then b else c",
    "operator after an annotation": "1 : Int , true",
    "no operand": "x = 1 + ;",
    "no label": "x.",
    "space after a dot": "x. y",
    "no digit after a point": "3. + 1.0",
    "no digit before a point": "1.0 + .5",
    "unclosed parenthesis": "x = f (1 + 2;",
    "unclosed block": "r = {\n  a = 1;\n\ny = 2;",
    "wrong bracket": "(1 + 2]",
    "stray bracket": "1 + 2)",
    "unclosed string": 'x = "abc;\ny = 2;',
    "unclosed comment": "{- one {- two -}\nprose\nx = 1;",
    "unclosed document": "x = `abc;\ny = 2;",
    "unclosed document argument": "`\\Bold[a`",
    "lone backslash": "`a \\] b`",
    "unknown escape": '"C:\\qux"',
    "half of a surrogate pair": '"a\\55357"',
    "escape out of range": '"\\x110000"',
    "string in single quotes": "'ab'",
    "comment of another language": "// note\nx = 1;",
    "curly quotes": "x = “a”;",
    "curly closing quote": 'x = "a”;',
    "curly single quotes": "x = ‘a’;",
    "curly prime": "x’ = 1;",
    "minus sign": "1 − 2",
    "dash in an arrow": "\\x –> x",
    "dash for a comment": "– note\nx = 1;",
    "greater or equal": "a ≥ b",
    "stray characters": "1 + §§ 2",
    "control character": "1 + \x1b2",
}


@pytest.mark.parametrize("name", MISTAKES)
def test_message(name, snapshot):
    items = parse_items(MISTAKES[name])
    ((item, problem),) = [(item, problem) for item in items for problem in shown(item)]
    assert problem.code == "syntax-error"

    def marked(span):
        return repr(f"{item.text[: span.start]}«{item.text[span.start : span.end]}»{item.text[span.end :]}")

    lines = [problem.message, f"{marked(problem.span)} {problem.label}".strip()]
    lines += [f"{marked(span)} {words}" for span, words in problem.related]
    lines += [f"help: {problem.help}"] * bool(problem.help)
    for fix in problem.fixes:
        fixed = "".join(apply_edits(item.text, fix.edits) if each is item else each.text for each in items)
        assert problems_of(fixed) == []
        lines.append(f"fix: {fix.title}: {fixed!r}")
    assert "\n".join(lines) == snapshot
