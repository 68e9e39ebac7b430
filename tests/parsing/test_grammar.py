import pytest

from fip_lsp.messages.cascading_errors import visible_syntax_errors
from fip_lsp.parsing import tables
from fip_lsp.parsing.builders import BUILDERS
from fip_lsp.parsing.items import parse_items, parse_type
from fip_lsp.parsing.vocabulary import KEYWORDS
from fip_lsp.text.limits import MAX_BRACKET_DEPTH
from tests.parsing.support import SAMPLE, node_of, problems_of, shape, shown

SHAPES = {
    "1 + 2 * 3 - 4": "Binary(Binary(1 + Binary(2 * 3)) - 4)",
    "a || b && c >= d ++ e": "Binary(a || Binary(b && Binary(c >= Binary(d ++ e))))",
    "a , b ,, c ^ d \\- e": "Merge(a , b ,, Binary(c ^ d) \\- e)",
    "r := a +, b >> !r": "Binary(Binary(r := Merge(a +, b)) >> Prefix(! r))",
    "-f x !! 0": "Binary(Prefix(- Apply(f x)) !! 0)",
    "a<-1": "Binary(a < Prefix(- 1))",
    "f [a<-1]": "Apply(f Array(Binary(a < Prefix(- 1))))",
    "f r.a [a <- b] \\ c \\\\ T x": "Apply(f Exclude(Remove(Rename(Project(r a) a b) c) T) x)",
    "f @Sig<A> $C D": "Apply(f TypeArgument(NamedType(Sig Sort(A))) C Constructor(D))",
    "unfold @T x.l y": "Apply(Fold(unfold T Project(x l)) y)",
    "a , b : A : B": "Annotation(Annotation(Merge(a , b) A) B)",
    "new a , b : T": "Annotation(New(Merge(a , b)) T)",
    "fix x:T. a , b : U": "Annotation(Fix(x T Merge(a , b)) U)",
    "1 + \\x _ -> x : T": "Binary(1 + Lambda(TermParam(x) TermParam(_) Annotation(x T)))",
    "ΛX*⊥.λx:X→⊤.⊤": "Lambda(TypeParam(X Bot) Lambda(TermParam(x ->(X Top)) Record))",
    "let f A x : A = x in f": "Let(f TypeParam(A) TermParam(x) A x f)",
    "open a in b": "Open(a b)",
    "open Lib": "Import(Lib)",
    "trait [s] inherits t implements I => b": "Trait(TermParam(s) t I b)",
    "switch a as x case A => switch b case B => 1 case C => 2": (
        "Switch(a x Case(A Switch(b Case(B 1) Case(C 2))))"
    ),
    "{ { a = 1 } with a = 2; }": "Update(Record(Field(a 1)) Field(a 2))",
    "{ override [s]@(C x).m y = 1; _.n = 2 }": (
        "Record(MethodPattern(override TermParam(s) C TermParam(x) m TermParam(y) 1) MethodPattern(n 2))"
    ),
    "f { a : A; b = 1; .. } = ?rest": "Definition(f NamedParams(NamedParam(a A) NamedParam(b 1) ..) Hole)",
    "t : Trait<S<A>>= u": "Definition(t TraitType(Sort(NamedType(S Sort(A)))) u)",
    "t >= u": "Binary(t >= u)",
    "type S<E> A = F A [E]": "TypeDefinition(S E A NamedType(F A ArrayType(E)))",
    "interface I extends F {} { a? : () }": (
        "TypeDefinition(I NamedType(F RecordType) RecordType(FieldType(a ())))"
    ),
    "`a\r\n\\B -- c\n [x] \\\\\\(1)(2)`": (
        "Document('a\\n' Command(Apply(Constructor(B) Document('x'))) ' ' LineBreak Interpolation(1) '(2)')"
    ),
    "`\\f@S<A> (1){a = `b`} [c]`": (
        "Document(Command(Apply(f TypeArgument(NamedType(S Sort(A))) Paren(1) "
        "Record(Field(a Document('b'))))) ' [c]')"
    ),
    "`\\me@home`": "Document(Command(me) '@home')",
}


@pytest.mark.parametrize("source", SHAPES)
def test_shape(source):
    assert problems_of(source) == []
    assert shape(node_of(source)) == SHAPES[source]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("A & B | C \\ D -> E -> F", "->(\\(|(&(A B) C) D) ->(E F))"),
        ("∀X Y*Int. X & Ref Y", "ForallType(TypeParam(X) TypeParam(Y Int) &(X RefType(Y)))"),
        ("A -> fix X. X -> A", "->(A FixType(X ->(X A)))"),
    ],
)
def test_type(source, expected):
    node, problems = parse_type(source)
    assert (shape(node), problems) == (expected, ())


@pytest.mark.parametrize("source", ["", "Int ->", "Int;", "(Int", "Int)", "1", "{- Int"])
def test_a_broken_type_has_one_problem(source):
    assert [problem.code for problem in visible_syntax_errors(parse_type(source)[1])] == ["syntax-error"]


def test_the_sample_parses():
    assert problems_of(SAMPLE) == []


def test_the_grammar_agrees_with_the_lexer_and_the_builders():
    loaded = tables.load()
    symbols = {symbol for row in loaded["rows"] for symbol in row}
    assert {
        symbol for symbol in symbols if symbol.isascii() and symbol.isalpha() and not symbol.isupper()
    } == KEYWORDS
    assert {alias for _, _, alias, _ in loaded["rules"] if alias} <= BUILDERS.keys()


LONG = {
    "sum": "x = " + " + ".join(["1"] * 20_000),
    "unindented fields": "x = {\n" + "".join(f"f{n} = '}}';\n" for n in range(5_000)) + "}",
    "else if": "x =\n" + "if a then 1 else\n" * 2_000 + "0",
    "let": "x =\n" + "let a = 1 in\n" * 2_000 + "0",
    "document": "x = `" + "a = (some \\Bold[words] on a line of their own, and more;\n" * 3_600 + "`",
    "update": "x = {\n" + "f 1 ,\n\n" * 1_000 + "r with a = 1 }",
    "brackets": "x = " + "(" * MAX_BRACKET_DEPTH + "1" + ")" * MAX_BRACKET_DEPTH,
}


@pytest.mark.parametrize("name", LONG)
def test_long_is_not_deep(name):
    items = parse_items(LONG[name] + ";\ny = 1")
    assert [(item.node.name.text, item.problems) for item in items] == [("x", ()), ("y", ())]


def test_too_many_brackets_are_one_problem():
    depth = MAX_BRACKET_DEPTH + 1
    deep, after = parse_items("x = " + "[" * depth + "]" * depth + ";\ny = 1")
    assert [problem.code for problem in shown(deep)] == ["too-complex"]
    assert (shape(deep.node), shape(after.node)) == ("Definition(x Missing)", "Definition(y 1)")
