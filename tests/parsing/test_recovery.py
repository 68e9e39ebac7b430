import random
import re

import pytest

from fip_lsp.messages.syntax import word_syntax_problem
from fip_lsp.parsing import driver, tables, tree
from fip_lsp.parsing.items import next_item, parse_items
from fip_lsp.parsing.lexer import Lexer, tokenize
from fip_lsp.parsing.recovery.search import State, shortest_ending
from fip_lsp.parsing.tokens import END
from fip_lsp.parsing.vocabulary import KEYWORDS
from fip_lsp.parsing.walk import children, path_to, walk
from tests.parsing.support import SAMPLE, problems_of, reprinted, shape, shown, summary

HALF_TYPED = {
    "x.$0": "Project(x _)",
    "f x.$0 + 1": "Binary(Apply(f Project(x _)) + 1)",
    "open $0": "Import(_)",
    "f ($0": "Apply(f Paren(Missing))",
    "a + $0": "Binary(a + Missing)",
    "x : $0": "Definition(x MissingType Missing)",
    "f (x : Int) (y : $0": "Definition(f TermParam(x Int) TermParam(y MissingType) Missing)",
    "f (x : Int) : Bool =\n  $0": "Definition(f TermParam(x Int) Bool Missing)",
    "{ a = 1; b $0}": "Record(Field(a 1) Field(b Missing))",
    "{ a = r.$0\n  b = 2 }": "Record(Field(a Project(r _)) Field(b 2))",
    "trait => {\n  (Lit$0\n  b = 2;\n};": "Trait(Record(MethodPattern(Lit _ Missing) Field(b 2)))",
    "trait => {\n  a = 1;\n  ev$0\n};": "Trait(Record(Field(a 1) Field(ev Missing)))",
    "`a \\$0 b`": "Document('a ' Command(_) ' b')",
    "`\\Bold[\\$0`": "Document(Command(Apply(Constructor(Bold) Document(Command(_)))))",
    "type $0= Int;": "TypeDefinition(_ Int)",
    "if a then $0": "If(a Missing Missing)",
    "type T = { a : $0": "TypeDefinition(T RecordType(FieldType(a MissingType)))",
}


@pytest.mark.parametrize("after", ["", "\ny = 1;\n"])
@pytest.mark.parametrize("marked", HALF_TYPED)
def test_half_typed_code_has_a_gap_at_the_cursor(marked, after):
    item, *others = parse_items(marked.replace("$0", "") + after)
    assert shape(item.node) == HALF_TYPED[marked]
    assert len(shown(item)) == 1
    assert any(node.start == node.end == marked.index("$0") for node in walk(item.node))
    assert path_to(item.node, marked.index("$0"))
    assert [(shape(other.node), other.problems) for other in others] == [("Definition(y 1)", ())] * bool(
        after
    )


def test_a_broken_body_leaves_the_header():
    (item,) = parse_items("f A (x : A) : A = ) 1 ] * then;")
    assert shape(item.node).startswith("Definition(f TypeParam(A) TermParam(x A) A ")
    assert len(shown(item)) == 1


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "body", ["(1", "[1;", "{ x = 1;", '"a;', "`a;", "{- a;", "1 +", "1)", "1", "* ? then;"]
)
def test_a_broken_field_leaves_the_others(body, line_end):
    text = f"r = {{\n  a = 1;\n  b = {body}\n  c = 3;\n}};\nr.c".replace("\n", line_end)
    item, after = parse_items(text)
    a, b, c = item.node.body.fields
    assert (shape(a), b.label.text, shape(c)) == ("Field(a 1)", "b", "Field(c 3)")
    assert (len(shown(item)), after.problems) == (1, ())
    (damaged,) = item.damaged
    assert a.end < damaged.start <= b.start and damaged.end <= c.start


@pytest.mark.parametrize(
    "text",
    [
        "r = {\n  a = (1;\n  b = 2 +;\n};",
        "r = { a = ; b = 2; c = }",
        "x = (1 +) * 2 * (3 +)",
        "a = (1; b = ; c = 3",
        "  a = 1 +\n  b = 2 +\n  c = 3",
    ],
)
def test_two_mistakes_are_two_problems(text):
    assert len(problems_of(text)) == 2


def test_fields_that_lost_their_brace_stay_in_their_item():
    item, after = parse_items("t = trait =>\n  (A x).m = 1;\n  (B x).m = 2;\n};\nt")
    assert (len(item.node.body.body.fields), len(shown(item)), after.problems) == (2, 1, ())


def test_an_unclosed_block_in_a_document():
    (item,) = parse_items("`\n  \\A{\n    a = 1;\n  \n  text`")
    check_spans(item)
    assert [problem.message for problem in shown(item)] == ["this `{` is never closed"]


def test_a_follow_on_error_is_recorded_as_one():
    (item,) = parse_items("x = (1 + ) ) + * 2;")
    first, *others = [problem.follows_repair for problem in item.problems]
    assert not first and others and all(others)


def test_a_lookalike_damages_nothing():
    (item,) = parse_items("x’ = “a” ++ toString (1 − 2)")
    assert shape(item.node) == "Definition(x' Binary('a' ++ Prefix(toString Paren(Binary(1 - 2)))))"
    assert (len(shown(item)), item.damaged) == (3, ())


def is_valid(text):
    """By the grammar alone, with no layout, bounds or recovery."""
    position = 0
    while position < len(text):
        lexer = Lexer(text, position, len(text))
        stop = lexer.run()
        code = lexer.tokens[:-1] if stop == "semicolon" else lexer.tokens
        parsed = any(driver.parse(start, code, lexer.problems) for start in ("definition", "statement"))
        if lexer.problems or (lexer.tokens and not parsed):
            return False
        position = len(text) if stop == "end" else lexer.position
    return True


def sound_code(items):
    return {item.text[item.node.start : item.node.end] for item in items if item.node and not item.problems}


def test_cutting_a_line_short_is_one_mistake():
    whole = sound_code(parse_items(SAMPLE))
    outcomes = []
    for token in tokenize(SAMPLE):
        text = SAMPLE[: token.start] + SAMPLE[SAMPLE.index("\n", token.start) :]
        items = parse_items(text)
        count = sum(len(shown(item)) for item in items)
        assert is_valid(text) == (count == 0)
        if count:
            outcomes.append((len(whole - sound_code(items)) <= 1, count))
    assert len(outcomes) > 200
    assert sum(kept and count <= 2 for kept, count in outcomes) >= 0.96 * len(outcomes)
    assert sum(kept and count == 1 for kept, count in outcomes) >= 0.93 * len(outcomes)


@pytest.mark.parametrize("start", tables.load()["starts"])
def test_whatever_the_grammar_has_begun_can_be_finished(start):
    chance = random.Random(start)
    kinds = sorted(
        {kind for row in tables.load()["rows"] for kind in row if not re.fullmatch(r"<\w+>", kind)}
    )
    for _ in range(100):
        state, taken = State(driver.begin(start), None, False), []
        for _ in range(chance.randrange(25)):
            taken.append(
                chance.choice([kind for kind in kinds if kind != END and state.accepts(kind)] or [END])
            )
            state = state.after(taken[-1])
        assert list(shortest_ending(state, whole=True))[-1][1].accepts(END), taken


def test_a_switch_on_an_unfinished_switch():
    assert isinstance(parse_items("switch switch x")[0].node, tree.Switch)


PIECES = [
    *"(){}[]`\"'\\;,.:=<>@$?_-\n\r\t “’−–≥λ∀§\u0301\ufeff\0",
    *("{-", "-}", "-->", "\r\n", "{\n", "\n}", "\n  ", "<-", "=>", "\\(", " x ", " X "),
    *(f" {keyword} " for keyword in sorted(KEYWORDS)),
]


def check_spans(item):
    for problem in item.problems:
        assert word_syntax_problem(problem, item.text).message
        assert 0 <= problem.span.start <= problem.span.end <= len(item.text)
    for node in walk(item.node) if item.node else ():
        offsets = [0, node.start, *(end for child in children(node) for end in child.span), node.end]
        assert [*offsets, len(item.text)] == sorted([*offsets, len(item.text)])
        if isinstance(node, tree.Missing | tree.MissingType):
            assert item.problems and item.damaged


@pytest.mark.parametrize("seed", range(4))
def test_mutated_text(seed):
    chance = random.Random(seed)
    for _ in range(80):
        text = SAMPLE
        for _ in range(chance.choice([1, 2, 8])):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice([*PIECES, ""]) + text[at + chance.choice([0, 0, 1, 12]) :]
        assert is_valid(text) == (problems_of(text) == [])
        start = 0
        while start < len(text):
            item, reach = next_item(text, start)
            assert item.text and text.startswith(item.text, start)
            check_spans(item)
            assert reprinted(item) == item.text
            tail = chance.choice(PIECES) + "-}`)};" if reach <= len(text) else ""
            assert summary(next_item("(" + text[start:reach] + tail, 1)[0]) == summary(item)
            start += len(item.text)
