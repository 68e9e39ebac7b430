"""Edits that are held back, and tasks that pause while texts change."""

import os

import pytest

from fip_lsp.analysis import workspace
from fip_lsp.host.interface import absolute_path
from fip_lsp.ide.facade import Analysis
from fip_lsp.text.tasks import finish

LIBRARY, MAIN, OTHER = (
    absolute_path(os.path.join("work", f"{name}.fip")) for name in ("lib", "main", "other")
)


def codes(analysis, file):
    return [each.code for each in finish(analysis.on_latest_text(file, lambda: analysis.diagnostics(file)))]


@pytest.fixture
def analysis():
    analysis = Analysis(workspace.Workspace())
    for file, text in {LIBRARY: "n = 1;", MAIN: "open lib;\nn + 1", OTHER: "2"}.items():
        analysis.set_text(file, text)
        assert codes(analysis, file) == []
    return analysis


def test_a_pending_edit_outdates_the_importers_of_its_file_and_no_others(analysis):
    before = {file: analysis.revision(file) for file in (MAIN, OTHER)}
    analysis.set_text(LIBRARY, "n = 2;")
    assert (analysis.revision(MAIN), analysis.revision(OTHER)) == (None, before[OTHER])
    assert codes(analysis, MAIN) == []
    assert analysis.revision(MAIN) > before[MAIN]


def test_a_text_that_crashes_the_parser_fails_once_and_the_next_edit_is_read(analysis, monkeypatch):
    reparsing = workspace.reparsing
    monkeypatch.setattr(
        workspace,
        "reparsing",
        lambda old, text, *rest: 1 / 0 if "boom" in text else reparsing(old, text, *rest),
    )
    analysis.set_text(LIBRARY, "boom")
    with pytest.raises(ZeroDivisionError):
        codes(analysis, MAIN)
    assert codes(analysis, LIBRARY) == codes(analysis, MAIN) == ["unreadable-file"]
    analysis.set_text(LIBRARY, "n = 3;")
    assert codes(analysis, MAIN) == []


def test_a_search_goes_on_while_another_task_loads_a_file():
    files = workspace.Workspace()
    analysis = Analysis(files)
    text = "type A = { n : Int };\nt = trait implements A => { n = 1 };"
    analysis.set_text(MAIN, text)
    search = analysis.on_latest_text(MAIN, lambda: analysis.implementations(MAIN, text.index("A")))
    for number in range(1000):
        try:
            next(search)
        except StopIteration as end:
            found = end.value
            break
        finish(files.loading(f"{OTHER}{number}"))
    assert len(found) == 1
