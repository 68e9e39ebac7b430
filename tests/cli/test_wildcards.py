"""Wildcards that the shell left, as cmd and PowerShell always do."""

import os

import pytest

from tests.marks import needs_links


@pytest.fixture(autouse=True)
def _files(write):
    for number, name in enumerate(["b.fip", "a.fip", "ab.cp", ".hidden.fip", "[old]/c.fip", "[old]/x/d.fip"]):
        write(name, f"{number};\n")


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*.fip", ["a.fip", "b.fip"]),
        ("??.*", ["ab.cp"]),
        ("[old]/*.fip", ["[old]/c.fip"]),
        ("*/x", ["[old]/x/d.fip"]),
        ("**/*.fip", ["[old]/c.fip", "[old]/x/d.fip", "a.fip", "b.fip"]),
        ("*/**/**/d.fip", ["[old]/x/d.fip"]),
        ("[old]/**", ["[old]/c.fip", "[old]/x/d.fip"]),
    ],
)
def test_what_a_pattern_matches(fip, pattern, names):
    records = fip("check", "--format", "json", os.path.normpath(pattern)).records
    assert [record["file"] for record in records] == [os.path.normpath(name) for name in names]


@pytest.mark.parametrize("command", ["check", "run", "test", "fmt"])
def test_every_command_with_several_files(fip, command):
    assert fip(command, "*.fip", "ab.cp") == fip(command, "a.fip", "b.fip", "ab.cp")


@pytest.mark.parametrize(
    "call", ["core #", "step #", "build # -o -", "compose # 1", "explain 1 --in #", "repl #"]
)
def test_every_command_with_one_file(fip, call):
    def given(path):
        return fip(*call.replace("#", path).split())

    assert given("*.cp") == given("ab.cp")
    status, _, err = given("*.fip")
    assert status == 2 and "expected one file, but 2 match `*.fip`" in err


@pytest.mark.parametrize("command", ["check", "run", "fmt", "core"])
def test_no_match_is_an_error(fip, command):
    status, _, err = fip(command, "*.lib")
    assert status == 2 and "cannot read `*.lib`: no file matches it" in err


def test_a_match_is_never_standard_input(fip, write):
    write("-", "7")
    assert fip("run", "?", stdin="8").out == "7\n"


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no wildcard in a name")
def test_a_name_with_a_wildcard_stands_for_itself(fip, write):
    write("*.fip", "7")
    assert fip("run", "*.fip").out == "7\n"


@needs_links
def test_any_depth_follows_no_link(fip):
    os.symlink("..", "[old]/up")
    assert fip("run", "**/d.fip").out == "5\n"
