"""The Vim syntax, and that both highlighters know the language's keywords.

The TextMate grammar's scopes are tested with VS Code's tokenizer, in editors/vscode/test.
"""

import json
import re

from fip_lsp.parsing.vocabulary import KEYWORDS
from tests.editors.neovim import PLUGIN
from tests.support import ROOT

GROUPS = {
    "fipKeyword": ["$0let x = 1 in x", "$0λx. x", "$0ΛX. 1", "f : $0∀X. X", "(1 , $0new t)"],
    "fipType": ["x : $0Int", "$0⊤", "Int→$0Bool"],
    "fipTypeName": ["$0Integer", "Λ$0X. 1", "$0Ärger"],
    "fipDefinition": ["$0f (x : Int) = x;"],
    "fipName": [
        *["$0iffy", "$0if'", "x$0'a'", "x$01", "λ$0x. 1", "$0f { x = 1 };", "$0a == b;", "$0a <= b;"],
        *["{- a {- b -} c -} $0x", '"open\n$0x', '"--" $0x', "`--` $0x", "'\"' $0x"],
        *["`\\(f (y) $0x)`", "`\\Cmd{l = $0x}`", "`\\Em[open` $0x"],
    ],
    "fipHole": ["1 + $0?rest"],
    "fipMerge": ["1 $0,, true", "a $0+, b", "a $0\\- b"],
    "fipNumber": ["0x$0ff", "1$0.5", "2$0e10"],
    "fipCharacter": ["f '$0c'", "'\\'$0'"],
    "fipString": ['"a $0-- b"', '"a\\"$0b"', '"a\\\n  \\$0b"'],
    "fipComment": ["1 -- $0if"],
    "fipExpectation": ["1; --> $01"],
    "fipBlockComment": ["{- a {- b -} $0c -}", "{- a\n$0if\n-}"],
    "fipDocument": ["`$0if`", "`a\n$0b`", "`\\(f (x)) $0b`", "`\\Em[a] ($0b)`", "`\\\\$0b`"],
    "fipCommand": ["`\\$0Bold[a]`", "`\\Bold[\\$0em[a]]`"],
    "fipTextArgument": ["`\\Link@Int (1){a = {b = 2}}[$0if]`"],
}


def test_vim_syntax_groups(neovim):
    editor = neovim("vim.g.loaded_fip = true")
    wanted = {source: group for group, sources in GROUPS.items() for source in sources}
    found = {}
    for index, source in enumerate(wanted):
        editor.edit(source, f"{index}.fip")
        found[source] = editor.nvim.eval("synIDattr(synID(line('.'), col('.'), 0), 'name')")
    assert found == wanted


def test_the_vim_syntax_has_exactly_the_keywords():
    lines = re.findall(r"^syntax keyword \w+ (.*)", (PLUGIN / "syntax/fip.vim").read_text("utf-8"), re.M)
    assert set(" ".join(lines).split()) == set(KEYWORDS)


def test_the_textmate_grammar_has_exactly_the_keywords():
    grammar = json.loads((ROOT / "syntax/fip.tmLanguage.json").read_text("utf-8"))
    patterns = " ".join(rule["match"] for rule in grammar["repository"]["keyword"]["patterns"])
    assert set("|".join(re.findall(r"\(\?:([\w|]+)\)", patterns)).split("|")) == set(KEYWORDS)


def test_the_lark_grammar_has_exactly_the_keywords():
    rules = re.sub(r"//.*", "", (ROOT / "syntax/fip.lark").read_text("utf-8"))
    assert set(re.findall(r'"([A-Za-z]+)"', rules)) == set(KEYWORDS)
