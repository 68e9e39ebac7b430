import codecs
import os
import unicodedata

import pytest

from fip_lsp import __version__
from fip_lsp.checking import items
from fip_lsp.host.bare import BareHost
from tests.processes import SLOW


def codes(record):
    return [found["code"] for found in record["diagnostics"]]


def test_version_and_help(fip):
    assert fip("--version") == (0, f"fip {__version__}\n", "")
    assert "--timeout SECONDS" in fip("run", "--help").out


@pytest.mark.parametrize(
    "call",
    ["", "frob", "check", "run --timeout 0 a", "run --timeout nan a", "step --limit -1 a", "check --raw a"],
)
def test_a_wrong_call(fip, call):
    status, out, err = fip(*call.split())
    assert (status, out) == (2, "")
    assert err.startswith("usage: fip")


def test_check_shows_an_excerpt(fip, write):
    write("a.fip", "x = 1;\nx ,, 2")
    status, out, _ = fip("check", "a.fip")
    assert status == 1
    assert out.startswith("error[not-disjoint]: ")
    assert "┌─ a.fip:2:3\n" in out and "2 │ x ,, 2\n" in out
    assert out.endswith("Checked 1 file: 1 error.\n")


def test_warnings_pass_and_hints_are_left_out(fip, write):
    write("lib.fip", "y = 1;")
    write("a.fip", "open lib; x = 1; x = 2;")
    result = fip("check", "--format", "json", "a.fip")
    assert (result.status, codes(result.records[0])) == (0, ["redefinition"])


def test_json_counts_code_points_from_one(fip, write):
    write("a.fip", '1;\r\n"😀" ++ nope')
    [record] = fip("check", "./a.fip", "--format", "json").records
    assert record["diagnostics"][0].pop("message")
    place = {"start": {"line": 2, "column": 8}, "end": {"line": 2, "column": 12}}
    diagnostic = {"code": "unknown-name", "severity": "error", **place}
    assert record == {"file": "./a.fip", "values": [], "diagnostics": [diagnostic]}


def test_folders_are_searched_in_order(fip, write):
    for name in ("p/b.cp", "p/a.fip", "p/q/c.lib", "p/notes.txt", "p/.git/d.fip", "p/node_modules/e.fip"):
        write(name, "1")
    files = [record["file"].replace(os.sep, "/") for record in fip("check", "--format", "json", "p").records]
    assert files == ["p/a.fip", "p/b.cp", "p/q/c.lib"]


def test_a_folder_is_finished_before_the_next(fip, write):
    names = ["p/z.fip", "p/a/X.FIP", "p/a/b/c.fip", "p/a-b/d.fip"]
    for name in [*names, "p/.hidden.fip"]:
        write(name, "1")
    assert [
        each["file"].replace(os.sep, "/") for each in fip("check", "--format", "json", "p").records
    ] == names


@pytest.mark.skipif(os.name == "nt", reason="Windows has no named pipes in folders")
def test_a_pipe_or_a_broken_link_in_a_folder_is_named_if_it_looks_like_a_source(fip, write):
    write("p/a.fip", "1")
    for name in ("pipe.fip", "pipe.txt"):
        os.mkfifo(f"p/{name}")
    for name in ("link.fip", ".#lock.fip"):
        os.symlink("gone", f"p/{name}")
    assert fip("check", "p") == (
        2,
        "Checked 1 file: 2 errors.\n",
        "error[unreadable-file]: cannot read `p/link.fip`: there is no such file\n"
        "error[unreadable-file]: cannot read `p/pipe.fip`: it is not a regular file\n",
    )


def test_an_error_in_an_import_names_its_file(fip, write):
    write("p/lib.fip", "x = 1 + true;")
    write("p/a.fip", "open lib; x")
    assert f"┌─ {os.path.join('p', 'lib.fip')}:1:" in fip("check", "p/a.fip").out


def test_files_that_import_each_other_run_in_any_order(fip, write):
    write("a.fip", "x = 1; x")
    write("b.fip", "open a; x + 1")
    assert fip("run", "a.fip", "b.fip", "a.fip", "a.fip", "b.fip") == (0, "1\n2\n1\n1\n2\n", "")


@pytest.mark.parametrize(
    ("command", "path", "reason"),
    [
        ("check", "missing.fip", "there is no such file"),
        ("check", "image.fip", "it is not text in UTF-8, UTF-16 or Windows-1252"),
        ("check", "folder", "it holds no .fip, .cp or .lib file"),
        ("run", "folder", "it is a folder"),
        ("core", "folder", "it is a folder"),
    ],
)
def test_what_cannot_be_read_gets_one_line(fip, write, command, path, reason):
    write("image.fip", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    write("folder/notes.txt", "")
    assert fip(command, path) == (2, "", f"error[unreadable-file]: cannot read `{path}`: {reason}\n")


def test_an_unreadable_file_does_not_stop_the_others(fip, write):
    write("a.fip", "1")
    result = fip("run", "--format", "json", "missing.fip", "a.fip")
    assert result.status == 2
    assert [(codes(record), record["values"]) for record in result.records] == [
        (["unreadable-file"], []),
        ([], ["1"]),
    ]


def test_a_file_past_the_size_limit(fip, write):
    write("a.fip", b" " * (17 * 2**20))
    assert fip("check", "a.fip") == (
        1,
        "",
        "error[too-complex]: cannot read `a.fip`: it is larger than 16 MiB\n",
    )


def test_files_as_people_save_them(fip, write):
    text = '-- Café\ncafé = "é";\ncafé ++ "!"; --> "é!"\n1 +\n  2\n'
    variants = [
        codecs.BOM_UTF8 + text.encode(),
        *[text.encode(encoding) for encoding in ("utf-16", "utf-16-le", "utf-16-be", "cp1252")],
        *[text.replace("\n", end) for end in ("\r\n", "\r", " \t\n")],
        *[text.replace(" ", space) for space in ("\t", "\u00a0")],
        text.replace("café =", unicodedata.normalize("NFD", "café =")),
        text.rstrip(),
    ]
    for number, variant in enumerate(variants):
        write(f"{number}.fip", variant)
    result = fip("run", *[f"{number}.fip" for number in range(len(variants))])
    assert result == (0, '"é!"\n3\n' * len(variants), "")


def test_run_reads_standard_input_and_imports_from_here(fip, write):
    write("lib.fip", 'x = "a\\tb"; 0')
    assert fip("run", "-", stdin="open lib; x; [x]") == (0, '"a\\tb"\n["a\\tb"]\n', "")
    assert fip("run", "--raw", "-", stdin="open lib; x; [x]").out == 'a\tb\n["a\\tb"]\n'


def test_run_refuses_a_file_with_errors(fip):
    status, out, err = fip("run", "-", stdin="1; nope")
    assert (status, out) == (1, "")
    assert "<stdin>:1:4" in err


def test_a_run_time_error_stops_only_its_item(fip):
    status, out, err = fip("run", "-", stdin="1; 1 / 0; 3")
    assert (status, out) == (1, "1\n3\n")
    assert err.startswith("error[runtime-error]: ")


def test_run_prints_long_values_whole(fip):
    source = 'big (n : Int) : String = if n == 0 then "x" else let s = big (n - 1) in s ++ s; big 20'
    assert fip("run", "-", stdin=source).out == f'"{"x" * 2**20}"\n'


def test_the_timeout_bounds_each_file(fip, write):
    write("a.fip", SLOW + "1; spin 99; 2; 3")
    write("b.fip", "4")
    status, out, err = fip("run", "--timeout", "0.5", "a.fip", "b.fip")
    assert (status, out) == (1, "1\n4\n")
    assert err.startswith("error[evaluation-limit]: the evaluation did not finish in 0.5 s")
    assert "2 later expressions did not run" in err


def test_open_self(fip, write):
    write("a.cp", "t = trait [self : { x : Int }] => { x = 1; y = x }; (new t).y")
    assert fip("run", "a.cp").status == 1
    assert fip("run", "--open-self", "a.cp") == (0, "1\n", "")


def test_a_wrong_expectation_fails_a_test_but_not_a_run(fip, write):
    write("bad.fip", "1 + 1 --> 3")
    write("good.fip", "--> 2\n1 ,, true; --> true ,, 1\n2")
    status, out, _ = fip("test", ".")
    assert status == 1
    assert "error[wrong-expectation]: the value is `2`, but the comment expects `3`" in out
    assert out.endswith("good.fip (2 expectations)\n1 passed, 1 failed.\n")
    assert fip("test", "good.fip").status == 0
    status, out, err = fip("run", "bad.fip")
    assert (status, out) == (0, "2\n")
    assert err.startswith("warning[wrong-expectation]")


def test_a_forgotten_suffix_or_command_is_suggested(fip, write):
    write("a.fip", "1")
    status, _, err = fip("run", "a")
    assert status == 2 and "did you mean `a.fip`?" in err
    status, _, err = fip("a.fip")
    assert status == 2 and "fip run a.fip" in err


def test_a_comment_that_tests_nothing_is_pointed_out(fip, write):
    write("a.fip", 'x = 1; --> 1\nx;\n--> 2\n"--> 3"; --> "--> 3"\n{- x --> 4 -}')
    status, out, _ = fip("test", "a.fip")
    assert status == 0
    assert out.count("warning[stray-expectation]") == 2
    assert "a.fip:1:8" in out and "a.fip:3:1" in out


@pytest.mark.parametrize("source", ["nope", "1 / 0"])
def test_any_error_fails_a_test(fip, source):
    status, out, _ = fip("test", "-", stdin=source)
    assert (status, out.splitlines()[0]) == (1, "FAILED <stdin>")


def test_colour_can_be_forced_and_forbidden(fip, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b[" in fip("check", "-", stdin="nope").out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b[" not in fip("check", "-", stdin="nope").out


@pytest.mark.parametrize("command", ["run", "test", "core", "step"])
def test_each_item_is_checked_once(fip, write, monkeypatch, command):
    checked, check_item = [], items.check_item

    def counted(parsed, *arguments, **options):
        checked.append(parsed.name)
        return check_item(parsed, *arguments, **options)

    monkeypatch.setattr("fip_lsp.host.native.machine.NATIVE", BareHost())  # Its worker is in this process.
    monkeypatch.setattr(items, "check_item", counted)
    write("lib.fip", "a = 1;")
    write("main.fip", "open lib; b = a; b")
    assert fip(command, "main.fip").status == 0
    assert sorted(filter(None, checked)) == ["a", "b"]


def test_run_reports_what_check_does(fip, write):
    write("lib.fip", "type Sized = { size : Int };\nbox = { size = 1 };\nshapes = 1;")
    write("main.fip", "open lib; open lob;\nbox , { size = 2 };\n{ size = true } : Sized;\nshape")
    checked = fip("check", "main.fip").out
    assert "lib.fip" in checked and "did you mean `lib`" in checked
    assert fip("run", "main.fip").err == checked[: checked.index("Checked")]


@pytest.mark.parametrize(("name", "meant"), [("lib", "`../lib`"), ("shapes", "`shapes/circle`")])
def test_run_suggests_files_in_other_folders(fip, write, name, meant):
    write("lib.fip", "x = 1;")
    write("sub/shapes/circle.fip", "x = 1;")
    write("sub/main.fip", f"open {name}; x")
    assert meant in fip("run", "sub/main.fip").err


def test_an_import_in_another_folder_is_named_by_a_relative_path(fip, write, tmp_path):
    for folder in ("app", "lib"):
        (tmp_path / folder).mkdir()
    write("lib/broken.fip", "x = nowhere;")
    write("app/main.fip", "open ../lib/broken; x")
    assert f"┌─ {os.path.join('lib', 'broken.fip')}:1:5" in fip("check", "app/main.fip").out


def test_trace_writes_to_standard_error_once_and_not_without_end(fip):
    source = 'open std/debug; x = trace "a\\nb\\27" 1; x + x'
    assert fip("run", "-", stdin=source) == (0, "2\n", "a\nb<U+001B>\n")
    source = 'open std/debug; open std/array; sum (tabulate 20000 (trace @Int "again"))'
    *traces, last = fip("run", "-", stdin=source).err.splitlines()
    assert (traces, last) == (["again"] * 10_000, "(the traces after the first 10,000 are left out)")


def test_a_test_evaluates_the_fields_of_a_fold_only_if_its_comment_looks_into_them(fip, write):
    stream = "open std/debug; interface S { n : Int }; s (name : String) = fold @S { n = trace name 1 };\n"
    checks = 's "a"; --> <fold>\ns "b";\n[s "c"]; --> [<fold>]\ns "d"; --> fold @S { n = 1 }'
    write("main.fip", stream + checks)
    done = fip("test", "main.fip")
    assert (done[0], done.err) == (0, "d\n")
