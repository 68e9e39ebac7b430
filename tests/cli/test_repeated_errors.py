"""An error in a library is printed once, however many of a command's files open it."""

import pytest


@pytest.fixture(autouse=True)
def _files(write):
    write("zlib.fip", "x : Int = true;")
    for number in range(3):
        write(f"page{number}.fip", "open zlib; x")


@pytest.mark.parametrize("command", ["check", "test"])
def test_the_error_itself_is_shown_if_its_file_is_among_them(fip, command):
    status, out, _ = fip(command, ".")
    assert (status, out.count("error["), "[type-mismatch]" in out) == (1, 1, True)
    assert "3 more files" in out


def test_one_import_error_is_shown_otherwise(fip):
    status, out, _ = fip("check", "page0.fip", "page1.fip")
    assert (status, out.count("error[import-error]")) == (1, 1)


def test_json_has_it_for_each_file(fip):
    records = fip("check", "--format", "json", ".").records
    assert [len(record["diagnostics"]) for record in records] == [1] * 4
