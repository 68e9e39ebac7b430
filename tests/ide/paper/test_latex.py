import shutil
import subprocess

import pytest

from fip_lsp.ide.paper.explain import explain
from fip_lsp.ide.paper.steps import steps_text
from fip_lsp.printing import latex
from tests.ide.paper.test_judgements import FAILING, HOLDING, PLAIN
from tests.ide.paper.test_short_steps import PROGRAMS
from tests.support import module_of, on_deep_stack

AWKWARD = r"""{ naïve_λ' = "100% $x^2 \\input{a} ~ #1 & 中 --"; c = '\'' } , (7 % 2 < 3 || #[1] >= -1)"""


def traced(source, short=False):
    module = module_of(source)
    return on_deep_stack(lambda: steps_text(module, module.items, 20, "latex", short=short))


def every_judgement():
    """The derivation of each form of judgement, in one document."""
    documents = [explain(each, PLAIN, "latex").text for each in [*[each[0] for each in HOLDING], *FAILING]]
    return latex.document(
        [text.split(r"\raggedright")[1].removesuffix(r"\end{document}") for text in documents]
    )


def test_a_derivation_as_mathpartir(snapshot):
    assert explain("X * Int & Bool |- X * Int", module_of(""), "latex").text == snapshot


def test_a_users_text_is_never_a_command():
    assert "\\input" not in traced(AWKWARD) + explain(AWKWARD, module_of(""), "latex").text


def has_mathpartir():
    found = shutil.which("pdflatex") and subprocess.run(["kpsewhich", "mathpartir.sty"], capture_output=True)
    return bool(found and found.stdout)


@pytest.mark.skipif(not has_mathpartir(), reason="needs pdflatex and mathpartir")
@pytest.mark.parametrize(
    "make",
    [
        lambda: traced(f'{AWKWARD}; "{"long " * 200}"; 1 / 0; 1 , 1; fix x : Int. x'),
        lambda: traced(f'"{"cut " * 2000}" ++ "!"'),
        lambda: traced(" , ".join(f"{{l{n} = {n}}}" for n in range(90))),
        lambda: traced("nothing = 1;"),
        lambda: explain(AWKWARD, module_of(""), "latex").text,
        lambda: explain("((ΛX. λx:X. x ,, 1) : ∀X*Int. X → X & Int) @Bool true", module_of(""), "latex").text,
        lambda: explain("{a_b : [Int]} & {c : Ref Int} * {a_b : [Bool]}", module_of(""), "latex").text,
        lambda: explain("{a = 1}.b_c", module_of(""), "latex").text,
        every_judgement,
        lambda: traced(f"{AWKWARD}; {PROGRAMS['nested composition']}; {PROGRAMS['failures']}", short=True),
        lambda: traced(
            "open std/array; sum (range 0 20); f (n : Int) : Int = 1 + f (n + 1); f 0", short=True
        ),
    ],
    ids=[
        "traces",
        "cut",
        "wide",
        "no trace",
        "awkward",
        "typing",
        "failure",
        "error",
        "judgements",
        "short",
        "summed",
    ],
)
def test_it_compiles_and_fits_the_page(make, tmp_path):
    (tmp_path / "out.tex").write_text(make(), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "out.tex"]
    done = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120
    )
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout
    assert (tmp_path / "out.pdf").exists()
