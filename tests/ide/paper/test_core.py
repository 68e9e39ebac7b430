from fip_lsp.ide.paper.core import core_text
from tests.support import module_of, on_deep_stack, run


def core(source):
    module = module_of(source)
    return on_deep_stack(lambda: core_text(module, module.items))


def test_a_trait_is_a_function_of_self_and_new_is_fix(snapshot):
    source = """
        type Named = { name : String };
        polite = trait [self : Named] => { greeting = "Dear " ++ name };
        ada = new polite , trait => { name = "Ada" };
        pick A (B * A) { left : A; right : B; times = 1 } = left , right;
        ada.greeting
    """
    assert core(source) == snapshot


def test_an_item_with_an_error_is_left_out_with_its_users():
    assert core("bad = 1 , 2; worse = bad; 3").count("is left out") == 2


def test_a_shadowed_type_variable_gets_another_name():
    assert run(core("f A (x : A) = /\\A. \\(y : A) -> x; f @Int 1 @Bool true")) == ["1"]


def test_long_chains_read_back():
    assert run(core(" + ".join(["1"] * 6000))) == ["6000"]


def test_an_unnamed_type_variable_gets_a_name():
    assert run(core("((/\\_. \\z -> 1) : forall Z. Z -> Int) @Bool true")) == ["1"]


def test_names_read_back():
    source = "let $If = 1 in let $ǅ = 2 in let $ℂ = 3 in let मान = 4 in [$If; $ǅ; $ℂ; मान]"
    assert run(core(source)) == ["[1; 2; 3; 4]"]
    assert "let मान " in core(source)


def test_literals_read_back():
    source = r"""1e400; 1.0 / -1e400; 1e21 + 5e-324; '\''; "\1\&2\DEL\"\\\55357\56832"; """ + "9" * 5000
    assert run(core(source)) == run(source)
