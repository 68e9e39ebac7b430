"""A line of an example that is cut short does little harm elsewhere."""

from benchmarks import recovery
from tests.support import on_deep_stack


def test_the_examples_meet_the_bar():
    counts = on_deep_stack(lambda: recovery.measure([recovery.EXAMPLES], every=9))
    assert counts["broken"] > 250
    assert recovery.meets_the_bar(counts), counts


def test_a_request_that_fails_is_counted(monkeypatch, tmp_path):
    (tmp_path / "a.fip").write_text("a = (1);\nb = 2;\n")
    assert recovery.meets_the_bar(recovery.measure([tmp_path]))
    monkeypatch.setattr(recovery.Analysis, "completions", None)
    counts = recovery.measure([tmp_path])
    assert counts["failed"] == counts["cuts"] == 10
    assert not recovery.meets_the_bar(counts)
