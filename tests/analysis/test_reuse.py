"""What an edit costs, by counting, and that reuse never changes an answer."""

import os
import random
from collections import Counter

import pytest

import fip_lsp.checking.items as checker
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.parsing import items as parser
from fip_lsp.printing.types import show_type
from tests.support import FOLDER, ROOT, module_of

PROGRAM = """\
type Size = { size : Int };
base = 1;
twice = base * 2;
label = "box";
box = { size = twice; name = label };
measure (s : Size) = s.size;
measure box;
"""


@pytest.fixture
def work(monkeypatch):
    """The items that are parsed and checked, by their first word."""
    done = {"parsed": [], "checked": []}
    next_item, check_item = parser.next_item, checker.check_item

    def parsing(*args, **options):
        parsed, reach = next_item(*args, **options)
        done["parsed"].append(parsed.text.split()[:1])
        return parsed, reach

    def checking(parsed, *args, **options):
        done["checked"].append(parsed.text.split()[0])
        return check_item(parsed, *args, **options)

    def after(module, old, new, file=None):
        diagnostics(module)
        edited = module.workspace.modules[os.path.join(FOLDER, file)] if file else module
        assert old in edited.text
        with monkeypatch.context() as patch:
            patch.setattr(parser, "next_item", parsing)
            patch.setattr(checker, "check_item", checking)
            module.workspace.set_text(edited.file, edited.text.replace(old, new, 1))
            diagnostics(module)
        return len(done["parsed"]), done["checked"]

    return after


def test_an_edit_in_a_body_parses_and_checks_one_item(work):
    assert work(module_of(PROGRAM), "base * 2", "base * 20") == (1, ["twice"])


def test_new_lines_in_a_body_cost_the_items_below_nothing(work):
    assert work(module_of(PROGRAM), "size = twice;", "size =\n\n  twice;") == (1, ["box"])


def test_a_change_of_type_checks_only_its_users(work):
    assert work(module_of(PROGRAM), '"box"', "true") == (1, ["label", "box", "measure"])


def test_checking_stops_where_types_stay_the_same(work):
    assert work(module_of(PROGRAM), "base = 1;", "base = 1 , true;") == (1, ["base", "twice"])


def test_a_new_item_checks_only_itself(work):
    assert work(module_of(PROGRAM), "label =", "other = 5;\nlabel =")[1] == ["other"]


def test_a_label_with_the_name_of_a_definition_is_no_use_of_it(work):
    module = module_of("size = 1;\nbox = { size = 2 };\n")
    assert work(module, "size = 1", "size = true") == (1, ["size"])


def test_an_edit_in_a_library_reaches_only_the_users_of_a_changed_type(work):
    module = module_of("open lib;\na = one;\nb = two;\n", {"lib.fip": "one = 1;\ntwo = 2;\n"})
    assert work(module, "two = 2", "two = 'x'", "lib.fip") == (1, ["two", "b"])


def test_a_change_in_two_distant_places_spares_the_items_between(work):
    between = "".join(f"x{n} = {n};\n" for n in range(50))
    module = module_of(f"a = 1;\n{between}b = 2;\n")
    parsed, checked = work(module, f"1;\n{between}b = 2", f"10;\n{between}b = 20")
    assert parsed <= 3
    assert checked == ["a", "b"]


def test_asking_for_one_item_checks_only_what_it_needs():
    module = module_of(PROGRAM)
    module.checked(module.resolve("twice"))
    assert [item.name for item in module.items if not item.stale] == ["base", "twice"]


def test_a_workspace_for_running_keeps_no_facts():
    module = Workspace(keeps_facts=False).set_text("main.fip", PROGRAM)
    last = module.checked(module.items[-1])
    assert (show_type(last.type), module.is_sound(module.items[-1]), last.facts) == ("Int", True, {})
    assert last.core


def results(module):
    found = [(d.code, d.message, d.span, d.related, d.help, d.fixes) for d in diagnostics(module)]
    items = [
        (item.parsed.text, show_type(module.checked(item).type), module.is_sound(item))
        for item in module.items
    ]
    return found, items


SNIPPETS = [
    ";",
    "\n",
    "(",
    ")",
    "{",
    "}",
    "`",
    '"',
    "{-",
    "-}",
    "--",
    " , ",
    "x",
    "1",
    "open lib;",
    "open main;",
]


def edited(rng, text, original):
    start = rng.randrange(len(text) + 1)
    end = min(len(text), start + rng.choice([0, 0, 1, 3, 40]))
    lines = text.splitlines(keepends=True)
    match rng.randrange(8):
        case 0:
            return original
        case 1 if lines:
            lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
            return "".join(lines)
        case 2 if lines:
            lines.insert(rng.randrange(len(lines)), rng.choice(lines))
            return "".join(lines)
        case 3:
            return text[:start] + text[end:]
        case 4:
            return text.replace("Int", rng.choice(["Bool", "String"]), 1)
    return text[:start] + rng.choice(SNIPPETS) + text[end:]


@pytest.mark.parametrize("seed", range(12))
def test_after_any_edits_the_results_are_those_of_a_fresh_analysis(seed):
    rng = random.Random(seed)
    example = ["tour.fip", "mixins.fip", "expression_problem.fip"][seed % 3]
    originals = {
        "main.fip": "open lib;\nopen other;\n" + PROGRAM + "both;\ntea;\nlanguage;\nlast;\n",
        "lib.fip": (ROOT / "examples" / example).read_text(encoding="utf-8"),
        "other.fip": "open lib;\nlast = both;\nbase = true;\n",
    }
    texts = dict(originals)
    workspace = module_of(texts["main.fip"], texts).workspace
    codes = Counter()
    for _ in range(30):
        name = rng.choice(list(texts))
        texts[name] = edited(rng, texts[name], originals[name])
        workspace.set_text(os.path.join(FOLDER, name), texts[name])
        if rng.random() < 0.7:  # Some edits are overtaken before anything is checked.
            fresh = module_of(texts["main.fip"], texts).workspace
            file = os.path.join(FOLDER, rng.choice(list(texts)))
            assert results(workspace.modules[file]) == results(fresh.modules[file])
            codes.update(found.code for found in diagnostics(fresh.modules[file]))
    assert codes
    assert "internal-error" not in codes
