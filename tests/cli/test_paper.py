import pytest

from fip_lsp.host.bare import BareHost


def test_core_reads_back(fip):
    status, core, _ = fip("core", "-", stdin="t = trait => { x = 1 }; (new t).x")
    assert status == 0 and "fix " in core
    assert fip("run", "-", stdin=core) == (0, "1\n", "")


def test_step_prints_a_line_of_json_for_each_expression(fip):
    records = fip("step", "--format", "json", "-", stdin="x = 2; (1 ,, true) : Int; x").records
    assert [record["steps"][-1]["term"] for record in records] == ["1", "2"]
    assert "Step-annov" in records[0]["steps"][0]["rules"]


def test_step_stops_at_its_limit(fip):
    [record] = fip("step", "--format", "json", "--limit", "3", "-", stdin="fix x : Int. x").records
    assert len(record["steps"]) == 3


@pytest.mark.parametrize("command", ["core", "step"])
def test_a_file_with_errors_gets_only_its_diagnostics(fip, command):
    status, out, err = fip(command, "-", stdin="1; 1 ,, 2")
    assert (status, out) == (1, "")
    assert err.startswith("error[not-disjoint]")


def test_the_status_of_explain_is_the_verdict(fip):
    assert fip("explain", "Int & Bool <: Int").status == 0
    assert fip("explain", "-", stdin="Int * Int").status == 1
    status, out, err = fip("explain", "Int <:")
    assert (status, out) == (2, "")
    assert err.startswith("error: ")


def test_explain_in_a_file(fip, write):
    write("a.fip", "type Both = Int & Bool; broken = 1 ,, 2;")
    status, out, _ = fip("explain", "--in", "a.fip", "--format", "latex", "Both <: Int")
    assert status == 0 and "\\inferrule" in out
    assert fip("explain", "--in", "missing.fip", "Int <: Int").status == 2


def test_a_bug_is_one_line(fip, monkeypatch):
    monkeypatch.delenv("FIP_DEBUG", raising=False)
    monkeypatch.setattr("fip_lsp.host.native.machine.NATIVE", BareHost())  # Its worker sees the next line.
    monkeypatch.setattr("fip_lsp.ide.paper.queries.core_text", lambda *_: 1 / 0)
    status, _, err = fip("core", "-", stdin="1")
    assert (status, err.count("\n")) == (1, 1)
    assert err.startswith("error[internal-error]: this is a bug in fip: ZeroDivisionError")


def test_short_steps(fip):
    [record] = fip(
        "step", "--short", "--format", "json", "-", stdin="double (n : Int) = n + n; double 2"
    ).records
    assert [step["term"] for step in record["steps"]] == ["2 + 2", "4"]
