"""A wrong encoding or a terminal's colour codes are named as the cause, with their line."""

import codecs
from pathlib import Path

import pytest

from fip_lsp.text.spans import apply_edits
from tests.support import errors, module_of, run

LEGACY = {
    "cp949": "넓이",
    "euc-jp": "長方形の面積",
    "cp932": "めんせき",
    "gbk": "面积计算",
    "big5": "計算長方形面積",
    "cp1251": "площадь_для_круга",
    "koi8-r": "площадь",
    "cp1253": "εμβαδόν_του_κύκλου",
    "cp1250": "zażółć",
    "cp874": "พื้นที่วงกลม",
}


def found(fip, write, content):
    """The code, severity and line of each diagnostic, and the values."""
    write("a.fip", content)
    (record,) = fip("run", "--format", "json", "a.fip").records
    return [
        (each["code"], each["severity"], each["start"]["line"]) for each in record["diagnostics"]
    ], record["values"]


@pytest.mark.parametrize(("encoding", "word"), LEGACY.items())
def test_a_legacy_encoding_in_the_code_is_the_one_error(fip, write, encoding, word):
    write("a.fip", f"x = 1;\r\ny = {word};\r\n{word} + x".encode(encoding))
    write("main.fip", "open a; x")
    for name in "a.fip", "main.fip":
        status, out, err = fip("check", name)
        assert (status, (out + err).count("error[")) == (1, 1)
        assert "on line 2 is not UTF-8" in out + err


@pytest.mark.parametrize(("encoding", "word"), LEGACY.items())
def test_a_legacy_encoding_in_a_comment_still_runs(fip, write, encoding, word):
    content = f"x = 1;\n-- {word}\nx".encode(encoding)
    assert found(fip, write, content) == ([("wrong-encoding", "warning", 2)], ["1"])


def test_an_error_that_the_encoding_did_not_cause_is_still_shown(fip, write):
    content = "-- 넓이 계산\n1 + true".encode("cp949")
    assert found(fip, write, content)[0] == [("wrong-encoding", "warning", 1), ("type-mismatch", "error", 2)]


def test_an_error_at_a_sound_string_is_not_blamed_on_the_encoding(fip, write):
    content = '1;\nn : Int = "Ошибка типа данных";'.encode("cp1251")
    assert found(fip, write, content)[0] == [("type-mismatch", "error", 2), ("wrong-encoding", "warning", 2)]
    content = "`안녕하세요`".encode("cp949")  # It lacks the names that a document needs.
    assert found(fip, write, content)[0] == [("wrong-encoding", "warning", 1), ("unknown-name", "error", 1)]
    write("a.fip", 'n : Int = "café";'.encode("cp1252"))
    assert "UTF-8" not in fip("check", "a.fip").out


@pytest.mark.parametrize(
    ("text", "severity"), [("café = 1;\n1;\n-- na?ve", "error"), ('"é";\n1;\n-- na?ve, na?ve', "warning")]
)
def test_a_stray_byte_in_utf8(fip, write, text, severity):
    assert found(fip, write, text.encode().replace(b"?", b"\xef"))[0] == [("wrong-encoding", severity, 3)]


def test_an_error_at_a_lone_byte_says_how_it_was_read(fip, write):
    write("a.fip", b"x = 1;\ny = \xff;")
    assert (
        "the byte 0xFF on line 2 is not UTF-8, so the file was read as Windows-1252"
        in fip("check", "a.fip").out
    )


@pytest.mark.parametrize(
    "word",
    [
        *[
            "größe",
            "„groß“",
            "«\xa0CAFÉ\xa0»…",
            "ação",
            "äöüß",
            "áéíóú",
            "±×÷",
            "———",
            "¿qué?",
            "5\xa0°C",
            "x²",
        ],
        "«\xa0À côté\xa0» de «\xa0ça\xa0», «\xa0là\xa0»",
    ],
)
def test_windows_1252_gets_no_warning(fip, write, word):
    write("a.fip", f'"{word}"'.encode("cp1252"))
    assert fip("run", "--raw", "a.fip") == (0, word + "\n", "")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('"”";\r1; -- '.encode() + b"\xe9", "the byte 0xE9 on line 2 is not UTF-8. Delete or retype"),
        (b"1;\n\n\x81", "the byte 0x81 on line 3 is not UTF-8. Delete or retype"),
        (codecs.BOM_UTF8 + b"1;\n-- caf\xe9", "the byte 0xE9 on line 2 is not UTF-8"),
        (
            "1;\n-- はい、そう。".encode("cp932"),
            "on line 2 is not UTF-8. If the file is in an older encoding",
        ),
        ("1;\n2;\n3".encode("utf-16")[:-1], "line 3 is not valid UTF-16"),
        (b"1;\n2\0;", "line 2 has a zero byte"),
    ],
)
def test_a_file_that_cannot_be_decoded_has_its_line_named(fip, write, content, cause):
    write("a.fip", content)
    status, _, err = fip("check", "a.fip")
    assert (status, err.count("\n")) == (2, 1)
    assert cause in err


def test_the_prompt_warns_once_of_piped_lines_in_a_legacy_encoding(fip):
    status, out, err = fip("repl", stdin='1\n#"넓이"\n#"계산"\n'.encode("cp949"))
    assert (status, out, err.count("\n")) == (0, "1\n4\n4\n", 1)
    assert err.startswith("warning[wrong-encoding]: the byte 0xB3 on line 2 is not UTF-8")


def test_the_formatter_leaves_a_garbled_file(fip, write):
    content = b"x=1; -- na\xefve, " + "voilà\n".encode()  # The last byte of `à` reads as a no-break space.
    write("a.fip", content)
    status, _, err = fip("fmt", "a.fip")
    assert (status, Path("a.fip").read_bytes()) == (2, content)
    assert err.startswith("error[wrong-encoding]: cannot format `a.fip`: the byte 0xEF on line 1 is not")


COLOURED = 'x = 1;\n<[1;38;5;81mtype<[0m T = Int;\n<[32my<[0m = <[33m"<[0ma<[33m"<[0m;\ny'


@pytest.mark.parametrize("escape", ["\x1b", "^[", "␛", "←", ""])
def test_colour_codes_are_one_error_with_a_fix(escape):
    module = module_of(COLOURED.replace("<", escape))
    (error,) = errors(module)
    assert "colour codes" in error.message
    assert module.lines.line_of(error.span.start) == 1
    assert run(apply_edits(module.text, error.fixes[0].edits)) == ['"a"']


@pytest.mark.parametrize("code", ["\x1b[K", "\x1b[200~", "\x1b(B", "\x1b]8;;file:///a\x1b\\"])
def test_other_terminal_codes(code):
    (error,) = errors(module_of(f"1;\n{code}2"))
    assert error.fixes[0].edits == (((3, 3 + len(code)), ""),)


@pytest.mark.parametrize("source", ['x = "\x1b[0m" + ;', "x = 1 + ; -- \x1b[0m", "x = [1m, 2m;"])
def test_what_is_no_pasted_colour_code_is_not_blamed(source):
    assert ["colour" in error.message for error in errors(module_of(source))][:1] == [False]


def test_a_colour_code_in_a_string_is_a_value():
    assert run('#"\x1b[0m"') == ["4"]


def test_what_an_editor_could_not_decode():
    (error,) = errors(module_of("x = 1 \ufffd;"))
    assert "reopen the file" in error.help
