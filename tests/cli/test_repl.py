import os
import select
import subprocess
import threading

import psutil
import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.cli.repl.commands import Repl, needs_more
from fip_lsp.cli.repl.prompt import Completions, Highlighter
from fip_lsp.host.native.machine import NATIVE
from tests.faulty_jobs import Endless
from tests.marks import needs_links
from tests.processes import FIP, SLOW, busy_worker_of, wait_for, wait_until_gone
from tests.support import write_files


@pytest.fixture(scope="module")
def executor():
    with Executor(NATIVE) as shared:
        yield shared


@pytest.fixture
def repl(executor, write):
    return Repl(executor, open_self=False)


@pytest.fixture
def enter(repl, capsys):
    def enter(*entries):
        """What the last entry prints."""
        for entry in entries:
            capsys.readouterr()
            repl.enter(entry)
        return "".join(capsys.readouterr())

    return enter


@pytest.mark.parametrize(
    "entry",
    [
        "1 +",
        "x =",
        "(1",
        "{ x = 1;",
        "let x = 1",
        "if true then 1",
        "1; [",
        "`text",
        "{- note",
        ":type \\x ->",
    ],
)
def test_unfinished_entries(entry):
    assert needs_more(entry)


@pytest.mark.parametrize("entry", ["", "1", "x = 1 -- (", "1 + ;", "1 )", '"open', "= =", ":load (", ":help"])
def test_entries_that_no_further_line_would_mend(entry):
    assert not needs_more(entry)


def test_piped_input(fip):
    lines = [
        "x = 1 -- one",
        "f (n : Int) =",
        "",
        "  n + x;",
        "nope",
        "f 2; f 3",
        "(1 +",
        ":t f",
        ":quit",
        "5",
    ]
    status, out, err = fip("repl", stdin="\r\n".join(lines))
    assert (status, out) == (0, "x : Int\nf : Int -> Int\n3\n4\nInt -> Int\n")
    assert "error[unknown-name]" in err and "error[syntax-error]" in err


def test_a_definition_hides_the_earlier_one_quietly(enter):
    assert enter("x = 1", "y = x", "x = true") == "x : Bool\n"
    assert enter("x ,, y") == "true ,, 1\n"


def test_an_entry_with_an_error_is_not_kept(enter):
    assert "<input 2>:1:5" in enter("x = 1", "x = nope")
    assert enter("x") == "1\n"


def test_errors_point_into_earlier_entries(enter):
    out = enter("half (n : Int) = 1 / n", "half 0")
    assert "<input 1>:1:" in out and "1 │ half (n : Int) = 1 / n\n" in out
    assert "<input 2>:1:1" in out


def test_the_paper_s_commands(enter):
    assert "Step-annov" in enter("type Both = Int & Bool", "b : Both = 1 ,, true", ":step b : Int")
    assert "S-andl" in enter(":explain Both <: Int")
    assert "1 ,, true" in enter(":core b")
    assert enter(":explain Both <:").startswith("error: ")


def test_wrong_commands(enter):
    assert enter(":relaod") == "error: there is no `:relaod`; did you mean `:reload`?\n"
    assert enter(":type") == "error: write `:type EXPR`\n"
    assert enter(":type x = 1") == "error: `:type` takes an expression\n"
    assert enter(":reload") == "error: name a file first, with `:load FILE`\n"
    assert "cannot read `no.fip`" in enter(":load no.fip")
    assert ":explain JUDGEMENT" in enter(":?")


def test_load_and_reload(enter, write):
    write("my folder/lib.fip", "base = 10;")
    write("my folder/a-b.fip", "--> 0\nopen lib;\nx = base + 1; y = 2; 0 -- no semicolon")
    assert enter("mine = 5", ":load my folder/a-b.fip") == "Loaded my folder/a-b.fip: 3 definitions.\n"
    assert enter("z = y", "x + mine") == "16\n"
    write("my folder/a-b.fip", "x = (")
    assert "error[syntax-error]" in enter(":reload")
    assert enter("x") == "11\n"
    write("my folder/a-b.fip", "x = 20")
    assert "Dropped <input 3>" in enter(":r")
    assert enter("x + mine") == "25\n"


def test_an_opened_file_is_kept_fresh(enter, write):
    write("lib.fip", "x = 1;")
    assert enter("open lib", "x") == "1\n"
    write("lib.fip", "x = 1 + true;")
    assert "import-error" in enter("x")
    write("lib.fip", "x = 22;")
    assert enter("x") == "22\n"


def test_interrupting_a_trace_keeps_the_definitions(repl, enter, monkeypatch):
    def endless(*_, **__):
        threading.Timer(0.1, repl.interrupt).start()
        return Endless()

    enter("x = 1")
    monkeypatch.setattr("fip_lsp.cli.repl.commands.Steps", endless)
    assert enter(":step x") == "Interrupted.\n"
    assert enter("x") == "1\n"


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [(":re", ["reload"]), (":load l", ["ib.fip"]), ("1 + poi", ["point"]), (":t point.", ["x", "yy"])],
)
def test_completion(repl, enter, write, typed, wanted):
    write("lib.fip", "")
    write("list.txt", "")
    enter("point = { x = 1; yy = 2 }")
    assert [
        each.text for each in Completions(repl).get_completions(Document(typed), CompleteEvent())
    ] == wanted


def test_highlighting():
    line = Highlighter().lex_document(Document(':t if\n"a" x'))
    assert [style for style, _ in line(0)] == ["bold"] * 3 + ["ansimagenta"] * 2
    assert [style for style, _ in line(1)] == ["ansigreen"] * 3 + [""] * 2


@needs_links
def test_an_entry_imports_from_beside_a_loaded_link(enter, tmp_path):
    write_files(tmp_path, {"one/lib.fip": "width = 1;", "two/base.fip": "unit = 2;"})
    (tmp_path / "two/lib.fip").symlink_to("../one/lib.fip")
    assert enter(f":load {tmp_path / 'two/lib.fip'}", "open base;", "width + unit") == "3\n"


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_at_a_terminal(tmp_path):
    import fcntl
    import termios

    terminal, side = os.openpty()
    seen = bytearray()

    def read_to(text):
        def arrived():
            while select.select([terminal], [], [], 0)[0]:
                seen.extend(os.read(terminal, 4096))
            return text.encode() in seen

        wait_for(arrived)
        del seen[: seen.index(text.encode()) + len(text)]

    def press(keys):
        read_to("\x1b[?2004h")  # The line editor turns on bracketed paste when it is ready.
        os.write(terminal, keys.encode())

    home = {"HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path)}
    process = subprocess.Popen(
        [*FIP, "repl"],
        **dict.fromkeys(("stdin", "stdout", "stderr"), side),
        env=os.environ | home | {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"},
        start_new_session=True,
        preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
    )
    try:
        press(SLOW.replace("= if", "=\r if").replace("\n", "\r"))
        read_to("spin : Int -> Int")
        press("spin 99\r")
        worker = busy_worker_of(process.pid)
        os.write(terminal, b"\x03")
        read_to("Interrupted.")
        press("spin 10\r")
        read_to("1024")
        assert psutil.Process(process.pid).children() == [worker]
        press("\x04")
        assert process.wait(30) == 0
    finally:
        process.kill()
        os.close(terminal)
        os.close(side)
    wait_until_gone(worker)
    assert "+spin 10" in next(tmp_path.rglob("history")).read_text()


def test_info_describes_a_name(enter):
    assert enter("x = 1", "-- Doubles.\ntwice (n : Int) = 2 * n", ":info twice") == (
        "twice : Int -> Int\n  Defined in <input 2>:2.\n  Doubles.\n"
    )
    assert enter("type Pair A = { l : A }", ":info Pair").startswith("type Pair A = { l : A }\n")
    assert "Defined in std/array, which is not open." in enter(":info map")
    assert "Defined in std/array.\n" in enter("open std/array", ":info map")
    assert "did you mean `twice`?" in enter(":info twise")
    assert enter(":info Int") == "`Int` is built in.\n"


def test_an_excerpt_names_the_folder_of_its_file(enter, write):
    write("shapes/main.fip", "side = nothing;")
    assert " shapes/main.fip:1:8\n" in enter("open shapes/main")


def test_info_names_the_folder_of_a_definition(enter, write):
    write("shapes/main.fip", "\nside = 2;")
    assert enter("open shapes/main", ":info side") == "side : Int\n  Defined in shapes/main.fip:2.\n"


def test_browse_lists_a_module_without_opening_it(enter, write):
    write("shapes.fip", "type Side = Int; area (n : Side) = n * n; area 2")
    assert enter(":browse shapes") == "type Side = Int\narea : Side -> Int\n"
    assert "unknown name `area`" in enter("area")
    assert "map : forall A B. (A -> B) -> [A] -> [B]\n" in enter(":browse std/array")
    assert "did you mean `std/array`?" in enter(":browse array")
    assert "did you mean `std/array`?" in enter(":browse std/aray")
    assert "did you mean" not in enter(":browse std/list")
    assert "std/array\nstd/debug\n" in enter(":browse std")
    assert "there is no module" in enter(":browse no such thing")


@pytest.mark.parametrize(
    ("encoding", "start"),
    [
        ("utf-8", "\ufeff"),
        ("utf-16-le", "\ufeff"),
        ("utf-16-le", "\ufeff上 = 0\n"),  # 上 has the byte of a line feed.
        ("utf-16-le", "\n"),
        ("utf-16-be", "\ufeff"),
        ("utf-16-be", ""),
        ("utf-32-le", "\ufeff"),
        ("utf-32-be", "\ufeff"),
    ],
)
def test_piped_input_in_any_encoding(fip, encoding, start):
    script = start + 'x =\r\n\r\n  "上é"\r\nx\n\n:type x'
    status, out, err = fip("repl", stdin=script.encode(encoding))
    assert (status, out.removeprefix("上 : Int\n"), err) == (0, 'x : String\n"上é"\nString\n', "")


def test_no_terminal_and_no_input():
    done = subprocess.run(
        [*FIP, "repl"], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize(
    "entry",
    [
        "1 ,, 2",
        "1 / 0",
        ":type nothing",
        ":type x = 1",
        ":step",
        ":explain Int <: Bool",
        ":explain <:",
        ":info nothing",
        ":browse nothing",
        ":load nothing.fip",
        ":reload",
        ":nothing",
        ":load a.fip\ny = x\n:load b.fip",
    ],
)
def test_every_kind_of_error_counts_as_a_failure(repl, enter, write, entry):
    write("a.fip", "x = 1;")
    write("b.fip", "z = 1;")
    enter(*entry.splitlines(), ":help")
    assert repl.has_failed


def test_a_script_fails_only_on_request_and_only_after_an_error(fip):
    assert fip("repl", stdin="1 ,, 2").status == 0
    assert fip("repl", "--fail-on-error", stdin="1 ,, 2\n6 * 7\n:quit")[:2] == (1, "42\n")
    assert fip("repl", "--fail-on-error", stdin="1 +").status == 1
    assert fip("repl", "--fail-on-error", "nothing.fip").status == 1
    sound = "x = 1\nx = 2\nx\n:type x\n:step x\n:core x\n:explain Int <: Top\n:info x\n:browse std\n:help"
    assert fip("repl", "--fail-on-error", stdin=sound).status == 0


def test_piped_input_that_is_not_text_is_refused_at_its_line(fip):
    status, out, err = fip("repl", stdin=b"1\n2\n\x81\n4")
    assert (status, out) == (2, "1\n2\n") and "on line 3" in err
