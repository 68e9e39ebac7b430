"""Broken, foreign and explosive programs, most of them found by the fuzzer."""

import pytest

from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.ide.completion.candidates import completing
from fip_lsp.ide.paper.core import core_text
from fip_lsp.parsing.items import MAX_BROKEN_ITEMS
from fip_lsp.text.spans import apply_edits
from fip_lsp.text.tasks import finish
from tests.support import error_codes, errors, module_of, run


@pytest.mark.parametrize(
    "source",
    [
        "f (X * { l : Nope }) (x : X) = 1 , x",
        "f (v : Int | { l : Nope; m : Bool }) = switch v case Int => 1",
        "t = trait [self : { n : Int }] => {}; trait [self : { l : Nope; m : Int }] inherits t => {}",
    ],
)
def test_no_fix_writes_a_type_that_an_error_has_hidden(source):
    found = errors(module_of(source))
    assert len(found) == 2
    assert [fix for error in found if error.code != "unknown-type" for fix in error.fixes] == []


@pytest.mark.parametrize("use", ["new Lit 7", "new (Lit 7)", "new Lit 7 , trait => true", "Lit 7"])
def test_each_fix_for_a_constructor_of_self_cures_it(use):
    source = f"trait [self : {{ Lit : Int -> Trait<Top => Int> }}] => {{ seven = {use} }}"
    (error,) = errors(module_of(source, name="main.cp"))
    assert error.fixes
    for fix in error.fixes:
        assert error_codes(apply_edits(source, fix.edits), name="main.cp") == []


def test_a_name_that_is_yet_to_be_typed_is_never_offered():
    source = "type T = { : Int; a : Int }; trait implements T => {}; r = { = 1 }; open r in (?h : Int)"
    for found in diagnostics(module_of(source)):
        assert found.code != "internal-error"
        assert all(edit.text and "  = ?" not in edit.text for fix in found.fixes for edit in fix.edits)


@pytest.mark.parametrize(
    ("interface", "body", "value"),
    [("{ a : { x : Int } | { x : Int } }", "{ x = 2 }", "2"), ("{ a : Top }", "{ x = {} }", "{}")],
)
def test_an_output_is_named_after_its_interface_only_if_that_has_all_its_labels(interface, body, value):
    module = module_of(f"type S = {interface}; (new trait implements S => {{ a = {body} }}).a.x")
    assert run(core_text(module, module.items)) == [value]


@pytest.mark.parametrize("blank", ["\ufeff", "\u00a0", "\f", "\t", "-- a\u2028b\n"])
def test_an_alias_with_odd_white_space_is_listed_as_code(blank):
    module = module_of(f"type T = {{ a :{blank}Int }}; ({{ a = 1 }} : T).a")
    assert run(core_text(module, module.items)) == ["1"]


def test_aliases_that_double_only_in_name_work():
    aliases = "".join(f"type T{n + 1} X = T{n} (T{n} X);" for n in range(60))
    assert run(f"type T0 X = X; {aliases} 1 : T60 Int") == ["1"]


def test_a_type_that_is_too_large_to_unfold_offers_no_labels():
    aliases = "type T0 X = { a : X; b : X };" + "".join(f"type T{n + 1} X = T{n} (T{n} X);" for n in range(3))
    source = aliases + "interface S { n : T2 (T3 S) }; s : S = undefined; s."
    assert finish(completing(module_of(source), len(source))).entries == []
    assert error_codes(source + "n") == ["too-complex"]


@pytest.mark.parametrize(
    "source", ["[?h; 1; true]", "switch 1 case Bool => ?h case Int => 1 case Int => true"]
)
def test_alternatives_that_differ_after_one_that_has_failed(source):
    hole, mismatch = errors(module_of(source))
    assert hole.code == "hole"
    assert mismatch.message.endswith("is `Bool`, but an earlier one is `Int`")


def test_long_reference_types_are_told_apart_by_their_contents():
    shared = "".join(f"label{n} : Int; " for n in range(9))
    (error,) = errors(module_of(f"f (r : Ref {{ {shared} z : Int }}) : Ref {{ {shared} z : Bool }} = r;"))
    assert error.message == "the two references hold different types: `z` is `Int`, but `Bool` is expected"


def test_a_name_is_found_past_many_opens():
    opens = "open r in " * 40
    assert run(f"r = {{ a = 1 }}; b = 2; {opens} b + (let b = 10 in {opens} a + b) + b") == ["15"]


def test_reading_stops_after_many_broken_items_and_resumes_as_they_are_mended():
    broken, mended, last = "x = (1;\n", "x = (1);\n", "1 + true;\n"
    module = module_of("")
    for count in (-2, -1, 0, 1, 5, 0, -1, 1, -3):
        for text in (
            broken * (MAX_BROKEN_ITEMS + count) + last,
            mended + broken * (MAX_BROKEN_ITEMS + count - 1) + last,
        ):
            module.workspace.set_text(module.file, text)
            codes = [error.code for error in errors(module)]
            shown = min(text.count(broken), MAX_BROKEN_ITEMS)
            ending = "too-complex" if shown == MAX_BROKEN_ITEMS else "type-mismatch"
            assert codes == ["syntax-error"] * shown + [ending]
            assert "".join(item.parsed.text for item in module.items) == text


@pytest.mark.parametrize("source", ['if true then "a" else ?h', 'if true then ?h else "a"', '[?h; "a"]'])
def test_a_hole_wants_the_type_of_its_alternatives(source):
    assert [error.message for error in errors(module_of(source))] == ["`?h` needs a value of type `String`"]


SIGNATURE = "type S<T> = { Lit : Int -> T }; type E = { eval : Int }; "


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("{ f (n : Int) : Int = n , true }.f 1", "1"),
        ("{ f A (x : A) : [A] = [] }.f 1", "[]"),
        ("{ f (n : Int) : Int -> Int = \\m -> n + m }.f 1 2", "3"),
        ("({ f n : Int | () = if n > 0 then n else () } : { f : Int -> Int | () }).f 0", "()"),
        (
            SIGNATURE + "open new trait implements S<E> => { (Lit n).eval : Int = n , 'c' } in Lit 2",
            "{ eval = 2 }",
        ),
        (SIGNATURE + "open new trait implements S<E> => { _.eval : Int = 0 , 'c' } in Lit 2", "{ eval = 0 }"),
    ],
)
def test_a_method_may_have_a_result_type(source, value):
    assert run(source) == [value]


def test_a_methods_body_is_checked_against_its_result_type():
    assert error_codes("{ f (n : Int) : Bool = n }") == ["type-mismatch"]


def test_a_constructor_may_start_with_a_title_case_letter():
    source = """
    type S<T> = { ǅ : Int -> T; Twice : T -> T };
    t = trait implements S<{ n : Int }> => { (ǅ x).n = x; (Twice e).n = 2 * e.n };
    open new t , trait implements S<{ m : Int }> => { _.m = 1 } in Twice (ǅ 3)
    """
    assert run(source) == ["{ n = 6; m = 1 }"]
