import pytest

from fip_lsp.ide.information.hover import hover
from fip_lsp.ide.markup import render
from tests.support import at_cursor, on_deep_stack

FILES = {
    "shapes.fip": """\
-- What can be measured.
type Area = {
  -- In *square* units.
  area : Int;
  sides : Int; -- Not about `name`.
  name : String;
};
type Shapes<S> = {
  {- A square
     of that side. -}
  Square : Int -> S;
};
-- The unit square.
unit : Area = { area = 1; sides = 4; name = "unit" };
"""
}
WIDE = "; ".join(f"field{n} = {n}" for n in range(8))
IMPLEMENTS = "open shapes; type A = { a : Int }; t = trait implements Shapes<A> => { (Square n).a = n };"

PROGRAMS = {
    "variable": "x = 1; $0x",
    "just after a name": "x = 1; x$0",
    "literal": '"a $0 b"',
    "operator": "1 $0+ 2 < 4",
    "merge up to its operator": "1 $0, true , 'c'",
    "keyword": "if true $0then 1 else 2",
    "bracket": "[1; 2$0]",
    "parenthesis": "$0(1 , true)",
    "annotation": "1 $0: Top",
    "subsumption": "x = 1 , true; $0x : Int",
    "failed subsumption": "x = true; $0x : Int",
    "checked lambda": "($0\\x -> x) : Int -> Int",
    "type argument": "f X (x : X) = x; f $0@Int 1",
    "constraints": "f (X * Int) Y (Z * X & Int) (z : Z) (y : Y) = z $0, 1",
    "definition": "-- Doubles <b>it</b>.\n$0twice (n : Int) = n + n;",
    "definition with a result type": "$0one : Int = 1;",
    "imported definition": "open shapes; $0unit",
    "local": "let $0y = 1 in y",
    "parameter": "f ($0x : Int) = x;",
    "parameter's bracket": "f $0(x : Int) = x;",
    "named parameter": "f { $0x = 1 } = x;",
    "self": "trait [$0self : { x : Int }] => { y = x }",
    "switch": "switch 1 as $0n case Int => n",
    "fixpoint": "fix $0x : Int. x",
    "field": "{ $0x = 1; y = true }",
    "declared field": "type T = {\n  -- The x.\n  $0x : Int;\n};",
    "projection": "open shapes; unit.$0area",
    "field after a trailing comment": "open shapes; unit.$0name",
    "trait": IMPLEMENTS + " $0t",
    "pattern's constructor": IMPLEMENTS.replace("Square", "$0Square"),
    "pattern's parameter": IMPLEMENTS.replace("n)", "$0n)"),
    "pattern's method": IMPLEMENTS.replace(".a", ".$0a"),
    "whole pattern": IMPLEMENTS.replace("= n", "$0= n"),
    "checked field": "{ $0x = 1 } : { x : Top }",
    "against an intersection": "($0\\x -> x) : (Int -> Int) & (Bool -> Bool)",
    "constructor": "open shapes; t S = trait [self : Shapes<S>] => { s = $0Square 1 };",
    "constructor without its argument": "open shapes; t S = trait [self : Shapes<S>] => { s = $0Square };",
    "alias": "open shapes; type T = $0Area;",
    "applied alias": "open shapes; type T = $0Shapes<Int>;",
    "long alias": "type $0T = { " + "; ".join(f"field{n} : Int" for n in range(8)) + " };",
    "sort": "type T<S> = { K : $0S };",
    "alias's parameter": "type T $0A = [A];",
    "type variable": "f (X * Int) (x : $0X) = x;",
    "built-in type": "1 : $0Int",
    "type operator": "type T = Int $0& Bool -> Int;",
    "long type": f"r = {{ {WIDE} }}; $0r",
    "in a document": "em (n : Int) = n; x = 1; `\\em($0x)`",
    "text of a document": "open { Str (s : String) = trait => { s = s } } in `a$0 b`",
    "beside an error": "f (x : Int) = unknown $0x + ;",
    "inside an overlap": "1 $0, 2",
    "unknown name": "$0unknown",
    "hole": "1 + $0?n",
    "import": "open $0shapes;",
}


def shown(source):
    module, offset = at_cursor(source, FILES)
    found = hover(module, offset)
    return found and f"«{module.text[slice(*found.span)]}»\n\n{render(found.blocks, markdown=True)}"


@pytest.mark.parametrize("name", PROGRAMS)
def test_hover(name, snapshot):
    assert shown(PROGRAMS[name]) == snapshot


@pytest.mark.parametrize(
    "source", ["$0", "x = 1;  $0\n", "[1; -- a $0comment\n 2]", "1  $0 + 2", "open $0none;"]
)
def test_nothing_to_say(source):
    assert shown(source) is None


def test_a_module_of_the_library_is_named_as_it_is_opened():
    assert "The file `std/array.fip`." in shown("open $0std/array;")


def test_a_huge_type_is_cut():
    fields = "; ".join(f"f{n} = {{ {WIDE} }}" for n in range(300))
    text = on_deep_stack(lambda: shown(f"r = {{ {fields} }}; $0r"))
    assert "…" in text
    assert len(text) < 3000


LANGUAGE = """\
type Lang<E> = { Lit : Int -> E; Neg : E -> E };
type Eval = { eval : Int | () }; type Print = { print : String }; type Env X = { run : X -> [X] };
eval = trait implements Lang<Eval> => { (Lit n).eval = n; (Neg e).eval = () };
print = trait implements Lang<Eval => Print> => { (Lit n).print = "n" , true; (Neg e).print = e.print };
run X = trait implements Lang<Env X> => { _.run x = [] };
"""


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("new eval , print , run @Int", "Lang<Eval> & Lang<Eval => Print> & Lang<Env Int>"),
        ("run", "forall X. Trait<Top => Lang<Env X>>"),
        ("new trait inherits eval => { override (Lit (n : Int)).eval = 0 }", "Lang<Eval>"),
        (
            "new trait implements Lang<Print> inherits eval => { _.print = undefined }",
            "Lang<Print> & Lang<Eval>",
        ),
        (
            "new trait implements Lang<Eval> => { _.eval = 0; (Lit n).more = n }",
            "Lang<Eval> & { Lit : Int -> Trait<Eval => { more : Int }> }",
        ),
    ],
)
def test_a_trait_with_more_precise_members_is_shown_by_its_interface(source, shown):
    text = render(hover(*at_cursor(f"{LANGUAGE}$0it = {source};")).blocks, markdown=False)
    assert " ".join(text.split("\n\n")[0].split()) == f"it : {shown}"
    assert "may be more precise" in text


def test_hover_checks_only_what_the_item_uses():
    module, offset = at_cursor("a = 1; b = 2; c = $0a; d = c;")
    hover(module, offset)
    assert [item.name for item in module.items if item.result] == ["a", "c"]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x : Int = 1 $0, true;", "by Typ-merge, then checked (⇐) by Typ-sub against `Int`."),
        ("(1 , 'c' $0,, true) : Int", "by Typ-merge, then checked (⇐) by Typ-sub against `Int`."),
        ("(1 $0, 'c' , true) : Int", "by Typ-merge."),
        ("x : Char = 1 $0, true;", "by Typ-merge, but fails when checked (⇐) by Typ-sub against `Char`."),
        ("f X = 1 , true; x : Int = f $0@Top;", "by Typ-tapp, then checked (⇐) by Typ-sub against `Int`."),
    ],
)
def test_the_last_link_of_a_chain_shows_what_the_whole_is_checked_against(source, expected):
    assert render(hover(*at_cursor(source)).blocks, markdown=False).endswith(expected)
