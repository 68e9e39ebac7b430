import random

import pytest

from fip_lsp.ide.composition import tracing
from fip_lsp.ide.composition.grid import grid_of
from fip_lsp.ide.composition.places import place_at, places_in
from fip_lsp.ide.composition.text import WIDTH, grid_text
from fip_lsp.ide.facade import Analysis
from fip_lsp.ide.information import lenses
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.text.tasks import finish
from tests.generation.programs import generate
from tests.support import EXAMPLES, ROOT, at_cursor, example, module_of, on_deep_stack

BASE = """type Sig<E> = { Lit : Int -> E; Add : E -> E -> E };
type Eval = { eval : Int }; type Show = { show : String };
ev = trait implements Sig<Eval> => { (Lit n).eval = n; (Add a b).eval = a.eval + b.eval };
sh = trait implements Sig<Show> => { _.show = "?"; (Lit n).show = toString n };
dep = trait implements Sig<Eval => Show> => { [self].show = toString self.eval };
zero = trait implements Sig<Eval> => { _.eval = 0 };
a = trait => { x = 1; y = 2 };
b = trait => { x = 3 };
user = trait [self : { x : Int }] => { twice = 2 * self.x };
"""


def grid(source):
    module, offset = at_cursor("open base;\n" + source, {"base.fip": BASE})
    return grid_of(place_at(module, offset)), module.workspace


def cells(source):
    """Each cell and field, as `status providers`."""

    def short(cell):
        names = [
            p.origin.name + "*" * p.is_default + "".join(f">{each.name}" for each in p.overrides)
            for p in cell.providers
        ]
        removed = [f"-{each.name}" for each in cell.removed]
        return " ".join([cell.status] * (cell.status != "provided") + names + removed)

    found = grid(source)[0]
    named = {
        f"{r.constructor}.{m}": c for r in found.rows for m, c in zip(found.methods, r.cells, strict=True)
    }
    return {
        name: short(cell)
        for name, cell in (named | {f.label or f.type: f.cell for f in found.fields}).items()
    }


def both(method, text):
    return {f"Lit.{method}": text, f"Add.{method}": text}


EV, SH = both("eval", "ev"), {"Lit.show": "sh", "Add.show": "sh*"}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("$0new ev , sh , a", EV | SH | {"x": "a", "y": "a"}),
        ("ev $0, sh", EV | SH),
        ("$0all = ev , sh;", EV | SH),
        ("all = ev , sh; $0new all", EV | SH),
        ("all : Trait<Top => Sig<Eval>> = ev , sh; $0new all", EV | both("show", "gap -sh")),
        ("let $0t = trait => { z = 1 } in 1", {"z": "t"}),
        ("lib = { t = trait => { z = 1 } }; $0new lib.t , b", {"z": "t", "x": "b"}),
        ("$0new b , trait => { z = 1 }", {"x": "b", "z": "trait at 2:9"}),
        ("$0t = trait => { Lit (n : Int) = trait => { eval = n } };", {"Lit.eval": "t"}),
        ("$0t = trait => { Lit A (n : A) = trait => { get = n } };", {"Lit.get": "t"}),
        ("interface P { p : Int }; $0t = trait implements P => { p = 1 };", {"p": "t"}),
        ("$0new (if true then b else b)", {"x": "if true then b else b"}),
        ("loop (n : Int) : Trait<{ x : Int }> = loop n; $0new loop 1", {"x": "loop"}),
        # Gaps
        ("t = trait => { (Neg (n : Int)).show = 1 }; $0new ev , t",
         EV | both("show", "gap") | {"Neg.eval": "gap", "Neg.show": "t"}),
        ("$0new dep", both("show", "dep*") | both("eval", "missing")),
        ("dep $0, b", both("show", "dep*") | both("eval", "needed") | {"x": "b"}),
        ("$0new dep , ev", both("show", "dep*") | EV),
        # Clashes
        ("$0new ev , sh , zero", both("eval", "clash ev zero*") | SH),
        ("$0new a , b", {"x": "clash a b", "y": "a"}),
        ("ab = a , b; $0new ab", {"x": "clash a b", "y": "a"}),
        ("$0new b , b", {"x": "clash b"}),
        ("s = trait => { x = true }; $0new b , s", {"x": "b s"}),
        ("$0t = trait inherits b => { x = 1 };", {"x": "clash b t"}),
        ("$0t A (p : Trait<A>) = trait [self : A] inherits p => { x = 1 };",
         {"A": "clash p", "x": "clash t"}),
        # Overrides
        ("$0t = trait inherits a => { override x = 5 };", {"x": "t>a", "y": "a"}),
        ("$0t = trait inherits ev , sh => { override (Lit (n : Int)).eval = 0 };",
         {"Lit.eval": "t>ev", "Lit.show": "gap -sh", "Add.eval": "ev", "Add.show": "sh*"}),
        ("$0new a ,+ b", {"x": "b>a", "y": "a"}),
        ("$0new a +, b", {"x": "a>b", "y": "a"}),
        ("$0new ev , sh ,+ zero", both("eval", "zero*>ev") | SH),
        ("s = trait => { x = true }; $0new b ,+ s", {"x": "b s"}),
        # Removal and renaming
        ("$0new a \\ x , b", {"x": "b", "y": "a"}),
        ("$0new a \\- b", {"x": "gap -a", "y": "a"}),
        ("$0new a \\\\ { y : Int }", {"x": "a", "y": "gap -a"}),
        ("$0new ev \\ Add", {"Lit.eval": "ev", "Add.eval": "gap -ev"}),
        ("$0new ev [Lit <- Num]", {"Num.eval": "ev", "Add.eval": "ev"}),
        ("$0new a [x <- z] , b", {"z": "a", "y": "a", "x": "b"}),
        ("$0new a [x <- y]", {"y": "clash a a"}),
        # Generic traits and mixins
        ("g A (v : A) = trait => { x = v }; $0new g true , b", {"x": "g b"}),
        ("g A (v : A) = trait => { x = v }; $0new g 1 , b", {"x": "clash g b"}),
        ("m (p : Trait<Top => { x : Int }>) = trait inherits p => { override x = 1 }; $0new m (m a)",
         {"x": "m>m>a", "y": "gap -a"}),
        ("m (B * { z : Int }) (p : Trait<Top => B>) = trait inherits p => { z = 1 }; $0new m (ev , sh)",
         EV | SH | {"z": "m"}),
        ("two A (B * A) (p : Trait<Top => A>) (q : Trait<Top => B>) = p , q; $0new two ev b",
         EV | {"x": "b"}),
        # Errors
        ("$0new ev , nothing , b", EV | {"x": "b"}),
        ("$0new ev , sh ,", EV | SH),
        ("$0new b \\ w", {"x": "b"}),
        ("$0t = trait implements Sig<Eval> => { (Lit n).eval = n };",
         {"Lit.eval": "t", "Add.eval": "missing"}),
        ("t = trait implements Sig<Eval> => { (Lit n).eval = n }; $0new t , sh",
         {"Lit.eval": "t", "Add.eval": "missing"} | SH),
        ("$0t = trait implements Sig<Eval> => { (Lit n).eval = true; _.eval = 1 };",
         {"Lit.eval": "mismatch t", "Add.eval": "t*"}),
        ("$0t = trait implements Sig<Eval> => { (Lit n).eval = oops; (Add a b c).eval = 1 };",
         {"Lit.eval": "t", "Add.eval": "mismatch t"}),
        # A written type provides nothing.
        ("$0t : Trait<Top => Sig<Eval & Show>> = ev;", EV | both("show", "missing")),
        ("t : Trait<Top => Sig<Eval & Show>> = ev; $0new t , b", EV | both("show", "missing") | {"x": "b"}),
        ("$0o : Sig<Eval & Show> = new ev;", EV | both("show", "missing")),
        ("$0new (ev : Trait<Top => Sig<Eval & Show>>)", EV | both("show", "missing")),
        ("m (p : Trait<Top => Sig<Eval & Show>>) = p , b; $0new m ev",
         EV | both("show", "missing") | {"x": "b"}),
        ("$0t : Trait<Top => { x : Bool }> = b;", {"x": "mismatch b"}),
        ("m (p : Trait<Top => { x : Bool }>) = p; $0new m b", {"x": "mismatch b"}),
        ("m A (p : Trait<Top => { x : A }>) = p; $0new m @Int b , oops", {"x": "b"}),
        ("$0t : Trait<Top => { x : Int; z : Int }> = b , oops;", {"x": "b", "z": "t"}),
        ("s = trait => { x = true }; $0new user , s", {"twice": "user", "x": "mismatch s"}),
    ],
)  # fmt: skip
def test_cells(source, expected):
    assert cells(source) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("$0new user , b", []),
        ("$0new user", [("x", "Int", (), "missing", ["user"])]),
        ("$0new user , a \\ x", [("x", "Int", (), "missing", ["user"])]),
        ("$0new user [x <- w] , b", [("w", "Int", (), "missing", ["user"])]),
        ("t = trait [self : { x : Int }] => {}; all = user , t; $0new all",
         [("x", "Int", (), "missing", ["user", "t"])]),
        ("$0t = trait inherits user => {};", [("x", "Int", (), "needed", ["user"])]),
        ("$0new dep", [("eval", "Int", ("Lit", "Add"), "missing", ["dep"])]),
        ("$0new (user : Trait<Top => { twice : Int }>)", [("x", "Int", (), "missing", ["user"])]),
        ("$0t : Trait<Top => { x : Int; z : Int }> = b;", [("z", "Int", (), "missing", ["t"])]),
        ("$0t : Trait<Top => Sig<Eval & Show>> = ev;",
         [("show", "String", ("Lit", "Add"), "missing", ["t"])]),
        ("$0new dep ,+ sh", []),
        ("s E = trait [self : Sig<E>] => { e = Lit 1 }; all = s @(Eval & Show) , b; $0new all , ev",
         [("show", "String", ("Lit", "Add"), "missing", ["s"])]),
        ("t = trait [self : { x : Bool }] => {}; $0new user , t , b", [("x", "Bool", (), "mismatch", ["t"])]),
        ("t = trait [self : { Lit : Bool -> Trait<Eval> }] => {}; $0new t , ev",
         [("eval", "Bool -> Trait<Eval => { eval : Int }>", ("Lit",), "mismatch", ["t"])]),
    ],
)  # fmt: skip
def test_needs(source, expected):
    needs = grid(source)[0].needs
    assert [
        (n.label, n.type, n.constructors, n.status, [o.name for o in n.asked_by]) for n in needs
    ] == expected


@pytest.mark.parametrize(("pattern", "hidden"), [("_.eval", ["t"]), ("(Lit (n : Int)).eval", [])])
def test_an_unknown_interface_hides_what_a_default_pattern_provides(pattern, hidden):
    found = grid(f"t = trait implements Nope<Eval> => {{ {pattern} = 1 }}; $0new t , sh")[0]
    assert [origin.name for origin in found.unknown] == hidden


def test_each_name_leads_to_its_code_in_its_own_file():
    found, workspace = grid("$0new sh , user , trait => { z = 1 }")

    def rest_of_line(origin):
        file, span = origin.location
        return workspace.modules[file].text[span.start :][:10]

    assert [rest_of_line(row.cells[0].providers[0].origin) for row in found.rows] == [
        "show = toS",
        'show = "?"',
    ]
    assert rest_of_line(found.fields[1].cell.providers[0].origin) == "z = 1 }"
    assert rest_of_line(found.needs[0].asked_by[0]) == "[self : { "


@pytest.mark.parametrize(
    ("source", "title"),
    [
        ("o = new a ,+ $0b;", "o"),
        ("(new a ,+ $0b).x", "new a ,+ b"),
        ("new a$0;", "new a"),
        ("t = trait inherits ev $0, sh => {};", "ev , sh"),
        ("t (n : Int) = trait => { z = $0n };", "t"),
        ("t = trait => { z = (new $0b).x };", "new b"),
        ("t = let n = $01 in trait => { z = n };", "t"),
        ("let t = a in $01", None),
        ("{ x = 1 } $0, { y = 2 }", None),
        ("$0", None),
    ],
)
def test_the_composition_at_the_cursor(source, title):
    place = place_at(*at_cursor("open base;\n" + source, {"base.fip": BASE}))
    assert (place and place.title) == title


def test_the_text(snapshot):
    source = "t = trait inherits a => { override x = 5 };"
    source += "$0new sh , ev , zero \\ Add , user [x <- 幅] , t [y <- 高さ] , c"
    assert grid_text(grid(source)[0]) == snapshot


def test_thirty_constructors_by_ten_methods_fit_the_width():
    signature = "; ".join(f"Constructor{n} : E" for n in range(30))
    traits = [
        f"longTraitName{n} = trait implements S<{{ method{n} : Int }}> => {{ _.method{n} = 1 }};"
        for n in range(10)
    ]
    merged = " , ".join(f"longTraitName{n}" for n in range(10))
    text = grid_text(grid(f"type S<E> = {{ {signature} }};\n{''.join(traits)}\n$0all = new {merged}")[0])
    tables = [block.splitlines() for block in text.split("\n\n") if "Constructor0" in block]
    assert max(map(len, text.splitlines())) <= WIDTH and [len(lines) for lines in tables] == [32, 32]
    for header, _, *rows in tables:
        for method in header.split():
            assert {row[header.index(method) :].split()[0] for row in rows} == {f"longTraitName{method[-1]}*"}


def test_the_text_spells_out_what_would_act_on_a_terminal():
    text = grid_text(grid('g (s : String) = b; $0new g "\x1b[2J"')[0])
    assert "<U+001B>[2J" in text and "\x1b" not in text


@pytest.mark.parametrize("step", ["trait inherits t{n} => {{ override x = 2 }}", "t{n} +, t{n}"])
def test_a_long_chain_of_definitions_takes_bounded_work(step, monkeypatch):
    monkeypatch.setattr(tracing, "_MAX_WORK", 2000)
    chain = "".join(f"t{n + 1} = {step.format(n=n)};\n" for n in range(300))
    assert list(on_deep_stack(lambda: cells(f"t0 = b;\n{chain}$0new t300"))) == ["x"]


def lens_titles(analysis, module):
    found = finish(analysis.lenses(module.file, steps=False, compositions=True))
    return [(module.text[lens.offset :].split()[0], lens.title) for lens in found]


def test_each_composition_has_one_lens_even_with_an_error_and_after_the_other_lenses():
    source = "open base;\n-- Doc.\nt = a , (b , oops);\nf (n : Int) =\n  let u = ev , sh in\n  (new u).Lit;\n"
    module = module_of(source + "(new a).x + (new b).x", {"base.fip": BASE})
    assert lens_titles(Analysis(module.workspace), module) == [
        ("(new", "evaluating…"),
        *[(word, "Composition") for word in ("t", "f", "u", "new")],
        ("new", "Composition of new a"),
        ("new", "Composition of new b"),
    ]


def test_an_edit_finds_the_compositions_of_the_changed_item_only(monkeypatch):
    module = module_of("".join(f"t{n} = trait => {{ x = {n} }};\n" for n in range(50)))
    analysis, searched = Analysis(module.workspace), []
    before = lens_titles(analysis, module)
    monkeypatch.setattr(lenses, "places_in", lambda item: searched.append(item.name) or places_in(item))
    module.workspace.set_text(module.file, module.text.replace("x = 7 ", "x = 7 + 1 "))
    assert (lens_titles(analysis, module), searched) == (before, ["t7"])


def check_sound_compositions(module):
    """A `new` that checks has no fault in its grid, and each lens leads to its own composition."""
    places = [place for item in module.items if module.is_sound(item) for place in places_in(item)]
    for place in places:
        assert place_at(module, place.item.start + place.start) == place
        found = grid_of(place)
        statuses = {cell.status for row in found.rows for cell in row.cells}
        statuses |= {field.cell.status for field in found.fields}
        assert not (found.unknown or statuses & {"clash", "missing"}), grid_text(found)
        assert not (place.is_object and found.needs), grid_text(found)
    return len(places)


def test_the_examples_show_no_fault():
    assert sum(check_sound_compositions(example(path)) for path in EXAMPLES) > 30


def test_generated_programs_show_no_fault():
    def check(seed):
        files = {f"{name}.fip": text for name, text in generate(seed).texts().items()}
        return check_sound_compositions(module_of(files.pop("main.fip"), files))

    assert on_deep_stack(lambda: sum(map(check, range(60)))) > 50


@pytest.mark.parametrize("name", ["expression_problem.fip", "mixins.fip"])
def test_every_composition_of_a_broken_example_has_a_grid(name):
    text, choices = (ROOT / "examples" / name).read_text("utf-8"), random.Random(name)
    module, titles = module_of(text), []
    for token in choices.sample(tokenize(text), 20):
        end = choices.choice([token.end, text.index("\n", token.start)])
        module.workspace.set_text(module.file, text[: token.start] + text[end:])
        titles += [
            grid_text(grid_of(place)).split("\n")[0] for item in module.items for place in places_in(item)
        ]
    assert len(titles) > 75 and all(title.startswith("Composition of ") for title in titles)
