import pytest

from fip_lsp.ide.information.signature_help import signature_help
from tests.support import at_cursor

LIBRARY = """\
-- Adds two numbers.
add (a : Int) (b : Int) = a + b;
not (b : Bool) = !b;
pick (X * Int) (x : X) = x;
twice = \\(f : Int -> Int) -> \\(_ : Int) -> f 1;
type Step = Int -> Int;
stepper (n : Int) : Step = add n;
type Shapes<S> = { Pair : S -> Int -> S };
tools = { scale (by : Int) = by };
"""


def signature(source):
    return signature_help(*at_cursor("open library;\n" + source, {"library.fip": LIBRARY}))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("add $0", "add : «(a : Int)» -> (b : Int) -> Int"),
        ("add 1$0", "add : «(a : Int)» -> (b : Int) -> Int"),
        ("add 1 $0", "add : (a : Int) -> «(b : Int)» -> Int"),
        ("add $01 2", "add : «(a : Int)» -> (b : Int) -> Int"),
        ("add 1 $02", "add : (a : Int) -> «(b : Int)» -> Int"),
        ("x = add 1\n  $0;", "add : (a : Int) -> «(b : Int)» -> Int"),
        ("add (1 + $0", "add : «(a : Int)» -> (b : Int) -> Int"),
        ("add (1 $0", "add : «(a : Int)» -> (b : Int) -> Int"),
        ("add (1) $0", "add : (a : Int) -> «(b : Int)» -> Int"),
        ("add true $0", "add : (a : Int) -> «(b : Int)» -> Int"),
        ("add 1 (not $0)", "not : «(b : Bool)» -> Bool"),
        ("add (not true $0)", "add : «(a : Int)» -> (b : Int) -> Int"),
        ("add not $0", "add : (a : Int) -> «(b : Int)» -> Int"),
        ("pick $0", "pick : forall (X * Int). «(x : X)» -> X"),
        ("pick @$0", "pick : «forall (X * Int)». (x : X) -> X"),
        ("pick tr$0ue", "pick : forall (X = Bool). «(x : Bool)» -> Bool"),
        ("pick @Bool$0", "pick : «forall (X * Int)». (x : X) -> X"),
        ("pick @Bool $0", "pick : forall (X = Bool). «(x : Bool)» -> Bool"),
        ("pick @Unknown $0", "pick : forall (X * Int). «(x : X)» -> X"),
        (
            "pick @(Top -> Bool) (not) $0",
            "pick : forall (X = Top -> Bool). (x : Top -> Bool) -> «Top» -> Bool",
        ),
        ("twice $0", "twice : «(f : Int -> Int)» -> Int -> Int"),
        ("stepper $0", "stepper : «(n : Int)» -> Step"),
        ("stepper 1 $0", "stepper : (n : Int) -> «Int» -> Int"),
        ("tools.scale $0", "scale : «(by : Int)» -> Int"),
        ("f (g : (Int -> Int) -> Int) = g $0", "g : «(Int -> Int)» -> Int"),
        ("t E (e : E) = trait [self : Shapes<E>] => { p = Pair e $0 }", "Pair : E -> «Int» -> Trait<E>"),
        ("t E = trait [self : Shapes<E>] => { p = Pair $0 }", "Pair : «E» -> Int -> Trait<E>"),
        ("`\\add(1)($0)`", "add : (a : Int) -> «(b : Int)» -> Int"),
    ],
)
def test_the_active_parameter(source, expected):
    found = signature(source)
    start, end = found.parameters[found.active]
    assert f"{found.label[:start]}«{found.label[start:end]}»{found.label[end:]}" == expected


@pytest.mark.parametrize("source", ["ad$0d 1", "add 1 2 $0", "add 1; $0", "1 + $0", "unknown $0", "tools $0"])
def test_no_parameter_no_help(source):
    assert signature(source) is None


def test_it_carries_the_comment():
    assert signature("add $0").comment == "Adds two numbers."


def test_a_body_over_several_lines_hides_the_call_around_it():
    assert signature("twice (\\x -> $0x)").active == 0
    assert signature("twice (\\x ->\n  $0x)") is None


@pytest.mark.parametrize("source", ['add "a $0"', "`\\add[a $0]`"])
def test_typing_text_brings_no_help_unless_asked(source):
    module, offset = at_cursor(LIBRARY + source)
    assert signature_help(module, offset).active == 0
    assert signature_help(module, offset, in_text=False) is None
