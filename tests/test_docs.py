"""The examples in the docs and in `examples` do what they say."""

import re

import pytest

from fip_lsp.analysis.expectations import agrees, expectations_of
from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.runtime.errors import RunError
from fip_lsp.text.limits import LimitExceeded
from tests.support import EXAMPLES, ROOT, module_at, module_of, reported, values

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```fip(.*)\n((?s:.*?))^```$", re.MULTILINE)


def blocks():
    """A block marked `file=NAME` is a file beside the later ones on its page."""
    for page in PAGES:
        text, files = page.read_text(encoding="utf-8"), {}
        for block in BLOCK.finditer(text):
            options = dict(word.partition("=")[::2] for word in block[1].split())
            line = text.count("\n", 0, block.start()) + 1
            if "fragment" not in options:
                yield pytest.param(block[2], options, dict(files), id=f"{page.name}:{line}")
            if "file" in options:
                files[options["file"]] = block[2]


def disagreements(module):
    return [
        (value, expected.value)
        for item, value in zip(module.expressions, values(module), strict=True)
        for expected in expectations_of(item)
        if not agrees(expected.value, Value(value))
    ]


def codes(module):
    found = [each.code for each in reported(module)]
    try:
        return found or ["wrong-expectation"] * len(disagreements(module))
    except RunError:
        return ["runtime-error"]
    except LimitExceeded:
        return ["evaluation-limit"]


@pytest.mark.parametrize(("source", "options", "files"), list(blocks()))
def test_block(source, options, files):
    module = module_of(source, files, options.get("file", "main.fip"))
    code = options.get("error")
    if code and code.startswith("unused-"):
        assert [found.code for found in diagnostics(module)] == [code]
    else:
        assert codes(module) == ([code] if code else [])


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_example(path):
    module = module_at(path)
    assert diagnostics(module) == []
    assert disagreements(module) == []


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ('1 ,, "two";', "1 ,, 2;", "not-disjoint"),
        ("point ,+ {", "point ,, {", "not-disjoint"),
        ("christen (R * Named)", "christen R", "not-disjoint"),
        ("@{ x : Int; y : Int }", "@Named", "not-disjoint"),
        ("greeter ,, world", "greeter", "incomplete-trait"),
    ],
)
def test_what_the_tour_says_to_try(old, new, code):
    tour = (ROOT / "examples" / "tour.fip").read_text(encoding="utf-8")
    assert codes(module_of(tour.replace(old, new)))[0] == code


def test_every_code_is_in_the_manual():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "fip_lsp").rglob("*.py"))
    raised = set(
        re.findall(r'(?:Message\(|Report\(|code = |code, message = )\s*"([a-z]+(?:-[a-z]+)*)"', source)
    )
    manual = (ROOT / "docs" / "diagnostics.md").read_text(encoding="utf-8")
    assert len(raised) > 20
    assert raised <= set(re.findall(r"^### `(.+)`$", manual, re.MULTILINE))


def without_code_blocks(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    """The addresses that GitHub gives to the headings of a page."""
    headings = re.findall(r"^#+ (.+)$", without_code_blocks(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", without_code_blocks(page))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", prose):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)
