import codecs
import errno
import os
import stat
import subprocess
from pathlib import Path

import pytest

from fip_lsp.cli import fmt
from fip_lsp.formatting import files
from fip_lsp.text.limits import MAX_FILE_SIZE
from tests.processes import FIP

MESSY, TIDY = 'x="é";\n\n\nx;--> "é"\n', 'x = "é";\n\nx;  --> "é"\n'
posix = pytest.mark.skipif(os.name != "posix", reason="links, modes and pipes")


def read(name):
    return Path(name).read_bytes().decode()


def test_only_the_files_that_change_are_written(fip, write):
    for name, text in {"a.fip": MESSY, "b.fip": TIDY, "lib/c.cp": MESSY, "lib/d.txt": MESSY}.items():
        write(name, text)
    before = os.stat("b.fip")
    changed = [os.path.join(".", "a.fip"), os.path.join(".", "lib", "c.cp")]
    printed = "".join(f"Formatted {name}\n" for name in changed) + "3 files: 2 changed.\n"
    assert fip("fmt", ".") == (0, printed, "")
    assert [read(name) for name in ("a.fip", "lib/c.cp", "lib/d.txt")] == [TIDY, TIDY, MESSY]
    assert (os.stat("b.fip").st_ino, os.stat("b.fip").st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert sorted(os.listdir()) == ["a.fip", "b.fip", "lib"]


def test_check_changes_nothing(fip, write):
    write("a.fip", MESSY)
    write("b.fip", TIDY)
    assert fip("fmt", "a.fip", "--check", "b.fip") == (
        1,
        "Would format a.fip\n2 files: 1 would change.\n",
        "",
    )
    assert read("a.fip") == MESSY
    assert fip("fmt", "--check", "b.fip") == (0, "1 file: none would change.\n", "")


def test_standard_input(fip):
    assert fip("fmt", "-", stdin=MESSY) == (0, TIDY, "")
    assert fip("fmt", "-", stdin=TIDY) == (0, TIDY, "")
    assert fip("fmt", "--check", "-", stdin=MESSY).status == 1
    assert fip("fmt", "--check", "-", stdin=TIDY).status == 0


def test_standard_output_holds_only_the_program(fip, write):
    write("a.fip", MESSY)
    assert fip("fmt", "a.fip", "-", stdin=MESSY) == (0, TIDY, "Formatted a.fip\n")


def test_a_pipe_keeps_the_encoding_and_the_line_ends():
    given, wanted = (text.replace("\n", "\r\n").encode("utf-16") for text in (MESSY, TIDY))
    assert subprocess.check_output([*FIP, "fmt", "-"], input=given) == wanted


def test_standard_input_that_cannot_be_decoded_is_passed_on():
    given = "x=1; -- 面積、\n".encode("shift_jis")
    done = subprocess.run([*FIP, "fmt", "-"], input=given, capture_output=True)
    assert (done.returncode, done.stdout) == (2, given)
    assert b"cannot read standard input" in done.stderr


def test_no_part_of_standard_input_that_is_too_large_is_passed_on(fip):
    status, out, err = fip("fmt", "-", stdin=b" " * (MAX_FILE_SIZE + 2))
    assert (status, out, "larger than 16 MiB" in err) == (1, "", True)


def test_strict_lets_a_type_be_an_argument(fip):
    assert fip("fmt", "--strict", "-", stdin="id  Int(1)") == (0, "id Int (1)\n", "")
    assert fip("fmt", "-", stdin="id  Int(1)")[:2] == (1, "id  Int(1)")


def test_type_errors_and_missing_imports_do_not_matter(fip):
    assert fip("fmt", "-", stdin="open  nowhere;1+true") == (0, "open nowhere;\n1 + true\n", "")


def test_an_item_with_a_syntax_error_is_left_and_reported(fip, write):
    write("a.fip", "a=1;\nb  = (1 +);\nc=3;\n")
    status, out, err = fip("fmt", "a.fip")
    assert read("a.fip") == "a = 1;\nb  = (1 +);\nc = 3;\n"
    assert (status, out) == (
        1,
        "Formatted a.fip\n1 file: 1 changed, 1 item with errors left unformatted.\n",
    )
    assert "a.fip:2:" in err
    assert "note: this item is left as it is" in err
    assert "note: so" not in err


@pytest.mark.parametrize(
    ("before", "left"),
    [("y = 0;", "is the item on line 4"), ("y=0;", "are 2 other items on lines 2 to 4")],
)
def test_the_items_that_are_left_because_of_a_broken_one_are_named(fip, before, left):
    near = f"{before}\na = 1 +\n{{- c -}} b=2;"
    status, out, err = fip("fmt", "-", stdin="x=0;\n" + near)
    assert (status, out) == (1, "x = 0;\n" + near)
    assert f"note: so {left}, since" in err


def test_an_error_is_placed_in_the_file_as_it_is_afterwards(fip, write):
    write("a.fip", "a=1; b=2;\nc = (1 +);\n")
    assert "a.fip:2:" in fip("fmt", "--check", "a.fip").err
    assert "a.fip:3:" in fip("fmt", "a.fip").err


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "cp1252"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
def test_a_file_keeps_its_encoding_and_line_ends(fip, write, mark, encoding):
    given, wanted = (mark + text.replace("\n", "\r\n").encode(encoding) for text in (MESSY, TIDY))
    write("a.fip", given)
    assert fip("fmt", "a.fip").status == 0
    assert Path("a.fip").read_bytes() == wanted


def test_a_file_whose_encoding_would_be_mistaken_is_left(fip, write):
    given = 'x\xa0="ß“";'.encode("cp1252")  # Only the no-break space shows that it is not UTF-8.
    write("a.fip", given)
    status, _, err = fip("fmt", "a.fip")
    assert (status, Path("a.fip").read_bytes()) == (2, given)
    assert "Save it as UTF-8" in err


def test_a_file_that_cannot_be_read_does_not_stop_the_others(fip, write):
    write("a.fip", MESSY)
    write("binary.fip", b"\0\x81\0\0\0\0")
    status, out, err = fip("fmt", "missing.fip", "binary.fip", "a.fip")
    assert (status, out, read("a.fip")) == (2, "Formatted a.fip\n3 files: 1 changed, 2 failed.\n", TIDY)
    assert "cannot read `missing.fip`: there is no such file" in err
    assert "cannot read `binary.fip`: it is not text" in err


@posix
def test_links_and_permissions_are_kept(fip, write):
    for name in ("real/a.fip", "b.fip"):
        write(name, MESSY + "\n" * 50)
        os.chmod(name, 0o750)
    os.symlink("real/a.fip", "soft.fip")
    os.link("b.fip", "hard.fip")
    assert fip("fmt", "soft.fip", "hard.fip").status == 0
    assert os.readlink("soft.fip") == "real/a.fip"
    assert os.path.samefile("b.fip", "hard.fip")
    for name in ("real/a.fip", "b.fip"):
        assert (read(name), stat.S_IMODE(os.stat(name).st_mode)) == (TIDY, 0o750)
    assert (sorted(os.listdir()), os.listdir("real")) == (
        ["b.fip", "hard.fip", "real", "soft.fip"],
        ["a.fip"],
    )


@posix
def test_a_reader_sees_the_old_file_whole(fip, write):
    write("a.fip", MESSY)
    with open("a.fip", encoding="utf-8") as reader:
        fip("fmt", "a.fip")
        assert (reader.read(), read("a.fip")) == (MESSY, TIDY)


@posix
def test_a_named_pipe_is_refused(fip, write):
    os.mkfifo("a.fip")
    assert fip("fmt", "a.fip") == (
        2,
        "",
        "error[unreadable-file]: cannot read `a.fip`: it is not a regular file\n",
    )


def test_a_read_only_file_is_left(fip, write, monkeypatch):
    write("a.fip", MESSY)
    os.chmod("a.fip", 0o444)
    if os.access("a.fip", os.W_OK):  # The superuser may write it.
        monkeypatch.setattr(os, "access", lambda *_: False)
    assert fip("fmt", "a.fip") == (2, "", "error: cannot write `a.fip`: it is read-only\n")
    assert read("a.fip") == MESSY


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("failure", "status"), [(OSError(errno.ENOSPC, "No space left on device"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_write_that_fails_loses_nothing(fip, write, monkeypatch, step, failure, status):
    def fail(*_):
        raise failure

    write("a.fip", MESSY)
    monkeypatch.setattr(os, step, fail)
    assert fip("fmt", "a.fip").status == status
    assert (read("a.fip"), os.listdir()) == (MESSY, ["a.fip"])


def test_a_file_that_is_saved_meanwhile_is_left(fip, write, monkeypatch):
    def formatting_slowly(parsed):
        write("a.fip", "newer=1;")
        return files.formatting(parsed)

    write("a.fip", MESSY)
    monkeypatch.setattr(fmt, "formatting", formatting_slowly)
    assert fip("fmt", "a.fip") == (2, "", "error: cannot write `a.fip`: it was changed in the meantime\n")
    assert (read("a.fip"), os.listdir()) == ("newer=1;", ["a.fip"])


def test_a_result_with_another_tree_is_not_written(fip, write, monkeypatch):
    write("a.fip", "1+2;")
    monkeypatch.setattr(files, "format_item", lambda *_, **__: "1 - 2;\n")
    status, _, err = fip("fmt", "a.fip")
    assert (status, read("a.fip")) == (1, "1+2;")
    assert "internal-error" in err


def test_standard_input_that_cannot_be_formatted_is_passed_on(fip, monkeypatch):
    monkeypatch.setattr(files, "format_item", lambda *_, **__: "1 - 2;\n")
    status, out, err = fip("fmt", "-", stdin="1+2;")
    assert (status, out) == (1, "1+2;")
    assert "internal-error" in err
