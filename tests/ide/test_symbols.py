from fip_lsp.ide.structure.symbols import flattened, item_symbols, workspace_symbols
from fip_lsp.text.tasks import finish
from tests.support import module_of

SOURCE = """\
open shapes;
type Sig<S> = { Square : Int -> S } & { scale : Int -> Int; size : Int };
areas = trait implements Sig<Top> => {
  (Square n).area = f { hidden = n };
  _.name = "shape";
  corner = { x = 1 } , { move (d : Int) = d };
};
twice (n : Int) = let m = n in let add (k : Int) = k + m in add n;
twice 2
"""


def outline(module):
    return [line for item in module.items for line in lines_of(item.parsed.text, item_symbols(item.parsed))]


def flat_symbols(source):
    return list(flattened(item_symbols(module_of(source).items[0].parsed)))


def lines_of(text, symbols, indent=""):
    lines = []
    for symbol in symbols:
        assert symbol.span.start <= symbol.name_span.start < symbol.name_span.end <= symbol.span.end
        assert symbol.name.endswith(text[slice(*symbol.name_span)])
        lines += [f"{indent}{symbol.kind} {symbol.name}", *lines_of(text, symbol.children, indent + "  ")]
    return lines


def test_symbols_nest_down_to_methods():
    module = module_of(SOURCE)
    assert outline(module) == [
        "type Sig",
        "  constructor Square",
        "  method scale",
        "  field size",
        "trait areas",
        "  method Square.area",
        "  method _.name",
        "  field corner",
        "    field x",
        "    method move",
        "function twice",
        "  function add",
    ]


def test_a_half_typed_item_keeps_its_symbols():
    module = module_of("t = trait => {\n  a = 1 +;\n  b = 2;\n};\nu = 1;")
    assert outline(module) == ["trait t", "  field a", "  field b", "value u"]


def test_flat_symbols_name_their_container():
    matches = flat_symbols("r = { x = { y = 1 } };")
    assert [(container, symbol.name) for symbol, container in matches] == [("", "r"), ("r", "x"), ("x", "y")]


def test_nesting_is_bounded():
    assert len(flat_symbols("r = " + "{ x = " * 40 + "1" + " }" * 40)) == 16


def test_the_search_crosses_files_ranks_the_closest_first_and_checks_nothing():
    module = module_of("a_red_hat = 1; square = { area = 1 };", {"other.fip": "areas = 1; type Area = Int;"})
    matches = finish(workspace_symbols(module.workspace.modules.values(), "area"))
    assert [match.symbol.name for match in matches] == ["Area", "area", "areas", "a_red_hat"]
    assert module.text[slice(*matches[1].symbol.name_span.shift(matches[1].start))] == "area"
    assert all(item.result is None for item in module.workspace.items.values())
