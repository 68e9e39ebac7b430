import pytest
from lsprotocol import types

from fip_lsp.server.state.settings import Settings, updated
from tests.server.editor import until
from tests.server.wire import Wire, frame


@pytest.mark.parametrize(
    "given",
    [
        {"evaluation": {"budget": 2.5}, "openSelf": True},
        {"fip": {"evaluation": {"budget": 2.5}, "openSelf": True}},
        {"fip.evaluation.budget": 2.5, "fip": {"openSelf": True}, "other": {"openSelf": 1}},
    ],
)
def test_names_may_be_nested_or_dotted(given):
    assert updated(Settings(), given, pytest.fail) == Settings(open_self=True, budget=2.5)


@pytest.mark.parametrize("given", [None, [], "x", {}, {"fip": None}, {"openSelf": None}, {"lenses": []}])
def test_what_is_not_given_stays(given):
    assert updated(Settings(budget=3), given, pytest.fail) == Settings(budget=3)


@pytest.mark.parametrize("budget", [0, -1, "2", True, float("nan"), float("inf"), 10**400, {"a": 1}])
def test_a_bad_value_is_ignored_with_a_complaint_and_the_rest_applies(budget):
    complaints = []
    given = {"evaluation": {"budget": budget}, "lenses": {"steps": False}}
    assert updated(Settings(), given, complaints.append) == Settings(step_lenses=False)
    assert len(complaints) == 1
    assert "fip.evaluation.budget" in complaints[0]


async def test_a_complaint_goes_to_the_log(emacs):
    emacs.configure({"openSelf": "yes"})
    # The shared server may also log that a request went unanswered while a synchronous test ran.
    logged = await until(lambda: [each.message for each in emacs.log_messages if "openSelf" in each.message])
    assert logged[0] == 'Ignored the setting fip.openSelf: "yes" is not true or false.'


async def test_settings_are_fetched_when_the_notification_holds_none(vscode):
    buffer = vscode.open("1")
    vscode.set_configuration({"lenses": {"steps": False}}, section="fip")
    vscode.workspace_did_change_configuration(types.DidChangeConfigurationParams(None))

    async def hidden():
        return len(await buffer.lenses()) == 1

    await until(hidden)


def test_fetched_settings_do_not_undo_a_later_change():
    with Wire() as wire:
        wire.initialize(capabilities={"workspace": {"configuration": True}})
        old = {"id": wire.told("workspace/configuration")["id"], "result": [{"lenses": {"steps": True}}]}
        new = {"settings": {"lenses": {"steps": False}}}
        wire.write(frame({"method": "workspace/didChangeConfiguration", "params": new}) + frame(old))
        wire.open("untitled:a", "1")
        wire.diagnostics("untitled:a")
        lenses = wire.request("textDocument/codeLens", {"textDocument": {"uri": "untitled:a"}})["result"]
        assert [lens["command"]["command"] for lens in lenses] == ["fip.evaluate"]
