"""The playground's lessons do what their `expected.json` and their `-->` comments say."""

import json

import pytest

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.ide.refactoring.actions import QUICK_FIX
from fip_lsp.runtime.top_level import show_value
from fip_lsp.text.spans import apply_edits
from tests.features import code_actions, outcome_diagnostics
from tests.support import ROOT, module_of

LESSONS = sorted(page.parent for page in (ROOT / "playground" / "lessons").glob("*/lesson.md"))
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)


def files_of(lesson, *folders):
    """The files of these folders, those of a later one replacing their namesakes."""
    return {path.name: path.read_text("utf-8") for name in folders for path in (lesson / name).glob("*.fip")}


def expected_of(lesson):
    return json.loads((lesson / "expected.json").read_text("utf-8"))


def having(key):
    return [pytest.param(lesson, id=lesson.name) for lesson in LESSONS if key in expected_of(lesson)]


def seen(files):
    """The diagnostics of all the files, hints too, and the values that the editor shows."""
    codes, values = [], []
    for name in sorted(files):
        module = module_of(files[name], files, name)
        codes += [each.code for each in diagnostics(module)]
        definitions = Definitions(module.workspace)
        for item in module.items:
            if item.is_expression and module.is_sound(item):
                value = show_value(definitions.of(item), module.checked(item).type, 10**6).text
                values.append(value)
                codes += [each.code for each in outcome_diagnostics(item, Value(value, None, False))]
    return {"diagnostics": codes, "values": values}


def test_there_are_lessons_and_none_lacks_its_text():
    assert LESSONS
    assert sorted(path for path in LESSONS[0].parent.iterdir() if path.is_dir()) == LESSONS


@each_lesson
def test_the_start(lesson):
    assert seen(files_of(lesson, "start")) == expected_of(lesson)["start"]


@each_lesson
def test_the_solution(lesson):
    expected = expected_of(lesson)
    assert seen(files_of(lesson, "start", "solution")) == {"diagnostics": [], "values": expected["solution"]}
    assert expected["solution"] != expected["start"]["values"]


@pytest.mark.parametrize("lesson", having("quickFix"))
def test_the_quick_fix_is_offered(lesson):
    files, fix = files_of(lesson, "start"), expected_of(lesson)["quickFix"]
    module = module_of(files["main.fip"], files)
    (error,) = found = diagnostics(module)
    actions = code_actions(module, error.span, found, lambda _: None, [QUICK_FIX])
    (action,) = [action for action in actions if action.title == fix["title"]]
    assert seen(files | {"main.fip": apply_edits(module.text, action.edits)})["diagnostics"] == fix["leaves"]


@pytest.mark.parametrize("lesson", having("change"))
def test_the_change_that_it_suggests(lesson):
    files, change = files_of(lesson, "start", "solution"), expected_of(lesson)["change"]
    changed = files["main.fip"].replace(change["from"], change["to"])
    assert seen(files | {"main.fip": changed})["diagnostics"] == change["gives"]
