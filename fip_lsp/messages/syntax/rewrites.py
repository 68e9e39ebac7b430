"""Rewrites the code that a syntax error is in as its help says, and keeps the fixes that then parse."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from fip_lsp.messages.edits import insert
from fip_lsp.messages.foreign_names import DEFINITION_KEYWORDS
from fip_lsp.messages.phrases import CheckedItem
from fip_lsp.messages.syntax.wording import BELONGS_TO
from fip_lsp.parsing import problems
from fip_lsp.parsing.problems import SyntaxProblem
from fip_lsp.parsing.tokens import Token
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, OPERAND_ENDS
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import abbreviated
from fip_lsp.text.spans import Edit, Span

_MAX_TRIED = 8
_REACH = 400  # Characters on each side of the error that a pattern may match.

_NAME = r"[^\W\d][\w']*+"
_UPPER = r"[A-Z][\w']*+"
_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_BRACKETED = r"[(\[{][^()\[\]{}]*+[)\]}]"
for _ in range(3):
    _BRACKETED = rf"[(\[{{](?:{_STRING}|{_BRACKETED}|[^()\[\]{{}}])*+[)\]}}]"
_ATOM = rf"(?:{_BRACKETED}|{_STRING}|[\w'.]++)"
# Each ends at its last visible character.
_TYPE = rf"(?:\s*+(?:{_BRACKETED}|=>|[^\s()\[\]{{}},;=]))++"
_SHORTEST_TYPE = _TYPE.removesuffix("+") + "?"
_EXPRESSION = rf"(?:\s*+(?!--|(?:then|else|in|case)\b)(?:{_STRING}|{_BRACKETED}|[\w']++|[^\s()\[\]{{}};]))++"
_ANY_EXPRESSION = rf"(?:\s*+(?!--|where\b)(?:{_STRING}|{_BRACKETED}|[\w']++|[^\s()\[\]{{}};]))++"

_Template = str | Callable[[re.Match[str]], str]


def _each_parameter(found: re.Match[str]) -> str:
    return " ".join([f"({each.strip()})" for each in re.findall(rf"(?:{_BRACKETED}|[^,])+", found[1])])


def _lambda(found: re.Match[str]) -> str:
    params = found[2].strip()
    return "\\" + (params if ":" in params else " ".join(re.findall(_NAME, params)) or "_") + " ->"


def _upper_case_variables(found: re.Match[str]) -> str:
    renamed = {name: name[0].upper() + name[1:] for name in found[1].split()}
    return re.sub(_NAME, lambda word: renamed.get(word[0], word[0]), found[0])


def _guards(found: re.Match[str]) -> str:
    clauses = [
        re.split(r"\s=\s", each.strip(), maxsplit=1) for each in re.split(r"(?<!\|)\|(?!\|)", found[1])
    ]
    *tests, last = [clause for clause in clauses if len(clause) == 2] or [["", "?rest"]]
    if last[0] not in ("otherwise", "true"):
        tests, last = [*tests, last], ["", "?otherwise"]
    return "= " + "".join([f"if {test} then {result} else " for test, result in tests]) + last[1]


# For each foreign form and each situation: the code around the error, and what it may be rewritten to.
_REWRITES: dict[str | None, tuple[str, list[_Template]]] = {
    "diamond": ("<>", ["++", "!="]),
    "double-slash": ("//", ["/", "--"]),
    "ternary": (
        rf"(?=\S)((?:{_ATOM}|==|[!<>]=|[-+*/%<>&|!# ])+?) *\?\s*((?>{_ATOM}|[^:;])+?)\s*:\s*",
        [r"if \1 then \2 else "],
    ),
    "arrow-function": (rf"(fun\s+)?((?:{_NAME}\s*)+|{_BRACKETED}\s*)[-=]>", [_lambda]),
    "type-without-at": (r"\(", ["@("]),
    **dict.fromkeys(DEFINITION_KEYWORDS, (rf"{_NAME}\s+", [""])),
    "dollar": (rf"\$\s*({_EXPRESSION})", [r"(\1)"]),
    "section": (rf"\(\s*([^\w\s()]+)\s*({_ATOM})\s*\)", [r"(\\x -> x \1 \2)", r"(\\(x : Int) -> x \1 \2)"]),
    "where": (rf"(?<==\s)({_ANY_EXPRESSION})\s+where\s+({_ANY_EXPRESSION})", [r"let \2 in \1"]),
    "case-pattern": (r"_(\s*)(?:=>|->)", [r"Top\1=>"]),
    "guard": (rf"\|({_ANY_EXPRESSION})", [_guards]),
    "cons": (rf"({_ATOM})\s*:\s*", [r"[\1] ++ "]),
    "tuple-type": (rf"\(({_TYPE})\s*,\s*({_TYPE})\s*\)", [r"{ first : \1; second : \2 }"]),
    "parameter-list": (rf"\(((?:{_BRACKETED}|[^()\[\]{{}}])*+)\)", [_each_parameter]),
    "shared-parameter-type": (
        rf"\(((?:{_NAME}\s*)+):\s*({_TYPE})\s*\)",
        [lambda found: " ".join([f"({name} : {found[2]})" for name in found[1].split()])],
    ),
    "bracketed-constraint": (rf"\[({_TYPE})\s*\]", [r"(\1)"]),
    "late-type-parameter": (rf"((?:{_BRACKETED}\s*)+?)\s+({_UPPER})", [r"\2 \1"]),
    "lower-case-type-variable": (
        rf"forall((?:\s+{_NAME})+)\s*\.{_TYPE}",
        [_upper_case_variables],
    ),
    "case-arrow": (
        rf"case{_ANY_EXPRESSION}",
        [lambda found: re.sub(rf"(case{_SHORTEST_TYPE}\s*)(?:->|=>)", r"\1=>", found[0])],
    ),
    "lambda-arrow": (rf"([\\λ])\s*({_NAME})\s*:\s*({_SHORTEST_TYPE})\s*->(?!\s*[A-Z])", [r"\1(\2 : \3) ->"]),
    "file-path": (
        r"""(?<=\s)"?((?:\.\.?/)*)([\w./']+?)(?:\.(?:fip|cp|lib))?"?(?=\s*(?:;|$))""",
        [lambda found: found[1] + found[2].replace(".", "/")],
    ),
    "command-braces": (r"\{([^{}]*)\}", [r"[\1]"]),
    "compound-type-argument": (rf"@({_ATOM}(?:\s*(?:&|\||->)\s*{_ATOM})+)", [r"@(\1)"]),
    "angle-type-argument": (rf"\s*<({_UPPER})>", [r" @\1"]),
    "sort-list": (r"\s*,\s*", ["><", " & ", " => "]),
    "alias-extends": (rf"extends\s+({_SHORTEST_TYPE})\s*=?\s*(?=\{{)", [r"= \1 & "]),
    "named-trait": (rf"trait\s+({_NAME})", [lambda found: f"{found[1][0].lower()}{found[1][1:]} = trait"]),
    "parenthesized-self": (rf"\(({_TYPE})\s*\)", [r"[\1]"]),
    "trait-without-arrow": (r"\{", ["=> {"]),
    "method-before-constructor": (rf"({_NAME})\s*(\({_UPPER}[^()]*\))(?=[\w\s']*=[^=>])", [r"\2.\1"]),
    "bare-constructor": (rf"({_UPPER}(?:\s+[\w']+)+?)\s*\.(?=[\w\s']*=[^=>])", [r"(\1)."]),
    **dict.fromkeys(
        ("field-type", "field-type-and-value"),
        (rf"\s*:\s*({_TYPE})\s*=\s*({_ANY_EXPRESSION})", [r" = \2 : \1"]),
    ),
    "comment": (r"(?s)//|/\*(.*?)\*/", [lambda found: "--" if found[1] is None else f"{{-{found[1]}-}}"]),
    "restricted-operand": (
        rf"((?:un)?fold\s*@\s*{_ATOM}|toString|ref)\s*({_ATOM}(?:\.{_NAME})*)"
        rf"((?:\s*(?:\\\\?\s*{_ATOM}|{_BRACKETED}))+)",
        [r"(\1 \2)\3", r"\1 (\2\3)"],
    ),
    "prefixed-operand": (rf"[-#√]\s*{_ATOM}(?:\.{_NAME})*", [r"(\g<0>)"]),
    "merge-of-types": (r"\s*,,?\s*", [" & "]),
    "intersection-of-values": ("&", [",", "&&"]),
    "operator-after-annotation": (
        rf"({_ATOM}(?: +{_ATOM})*\s*:(?:\s*(?:{_ATOM}|&|\||->))+)(\s*)",
        [r"(\1)\2"],
    ),
    "module": (r"module[^\n;]*?(?:\bwhere\b[ \t]*;?|;|(?=\r|\n|$))\s*", [""]),
    "import": (r"""import\s+"?([^\W\dA-Z][\w/']*)"?[ \t]*(?:;|(?=\r|\n|$))""", [r"open \1;"]),
}


def with_working_fixes(item: CheckedItem, problem: SyntaxProblem, worded: Message) -> Message:
    """Drop the fixes of a syntax error that don't mend it, and add the rewrite that its help describes."""
    fixes = item.working(problem, worded.fixes)
    if not fixes:
        fixes = _best(item, problem, islice(_rewrites(item, problem), _MAX_TRIED))
    return replace(worded, fixes=tuple(fixes))


def _best(item: CheckedItem, problem: SyntaxProblem, candidates: Iterable[list[Edit]]) -> list[Fix]:
    """Choose the first edits that leave no error at all, or else the first that mend the syntax."""
    best = None
    for edits in candidates:
        if item.trials.works(problem, edits):
            outcome = item.trials.outcome(edits)
            best = edits if outcome and outcome.is_clean else best or edits
            if outcome and outcome.is_clean:
                break
    return [Fix(_title(item, best), tuple(best))] if best else []


def _title(item: CheckedItem, edits: list[Edit]) -> str:
    if [edit.text for edit in edits] == ["(", ")"]:
        return "Put it in parentheses"
    verb, text = "Write" if edits[0].span.start < edits[0].span.end else "Insert", edits[0].text
    if not text:
        verb, text = "Remove", item.text_of(edits[0].span)
    return f"{verb} `{abbreviated(' '.join(text.split()), 50)}`" if "`" not in text else "Rewrite it"


def _rewrites(item: CheckedItem, problem: SyntaxProblem) -> Iterator[list[Edit]]:
    span, tokens = problem.span, item.parsed.tokens
    written = item.text_of(span)
    alike = [token.span for token in tokens if item.text_of(token) == written]
    match problem:
        case problems.ForeignSyntax(form=key) | problems.ForeignDeclaration(word=key) if key in _REWRITES:
            yield from _substitutions(item, span, *_REWRITES[key])
        case problems.UnexpectedToken(situation="top-level-let"):
            yield [Edit(Span(tokens[0].start, tokens[1].start), "")]
        case problems.UnexpectedToken(situation=situation) if situation in _REWRITES:
            yield from _substitutions(item, span, *_REWRITES[situation])
        case problems.UnfinishedConstruct(expected=["else"], previous=Token() as last):
            yield [insert(last.end, " else ?otherwise")]
        case problems.UnfinishedConstruct(
            expected=["=>" | "->" | "then" | "in" as word], previous=Token() as last
        ):
            yield [insert(last.end, f" {word}")]
        case problems.MissingParentheses(first=first):
            if first.kind == "toString":
                yield from ([insert(first.start, "("), insert(end, ")")] for end in _ends(tokens, first)[:1])
                yield [Edit(span, "(\\x -> toString x)")]
            ends = _ends(tokens, first)
            is_open_ended = first.kind not in ("#", "√", "toString", "ref", "fold", "unfold")
            for end in ends[::-1] if is_open_ended else ends:
                yield [insert(first.start, "("), insert(end, ")")]
        case problems.ChainedOperator(first=first) if first.kind != ":=":
            yield [insert(span.start, f"&& {item.parsed.text[first.end : span.start].strip()} ")]
        case problems.UnderscoreName():
            name = re.split(r"[^\w']", item.parsed.text[span.start :], maxsplit=1)[0]
            uses = re.finditer(rf"(?<![\w']){re.escape(name)}(?![\w'])", item.parsed.text)
            if places := [Span(*each.span()) for each in uses]:  # None if it follows a `_` or a digit.
                for text in ["_"] * (len(places) == 1) + [name.lstrip("_")]:
                    yield [Edit(place, text) for place in places]
        case problems.TypeAsValue():
            yield [Edit(span, f"@{written}")]
        case problems.ReservedWord():
            yield [Edit(place, f"{written}'") for place in alike]
            yield [Edit(span, f"{written}'")]
        case problems.MissingBrace():
            yield [insert(span.start, "{ ")]
        case problems.UnclosedString():
            yield [insert(span.start + len(written.rstrip().rstrip(";)]} ")), '"')]


def _substitutions(
    item: CheckedItem, span: Span, pattern: str, templates: list[_Template]
) -> Iterator[list[Edit]]:
    """Yield the rewrites of each match of `pattern` that has the error, and then of the later matches too."""
    text, regex = item.parsed.text, re.compile(pattern)
    start, end = max(0, span.start - _REACH), span.end + _REACH
    starts = {
        span.start,
        *[place for token in item.parsed.tokens for place in token.span if start <= place <= span.start],
    }
    matches = [
        found for at in sorted(starts) if (found := regex.match(text, at, end)) and found.end() >= span.start
    ]
    for found in sorted(
        matches,
        key=lambda found: (
            found.end() < span.end,
            found.start() if len(found.groups()) > 1 else -found.start(),
        ),
    ):
        later = list(regex.finditer(text, found.end(), end))
        for chosen in [[found]] + [[found, *later]] * bool(later):
            for template in templates:
                yield [
                    Edit(
                        Span(*each.span()),
                        each.expand(template) if isinstance(template, str) else template(each),
                    )
                    for each in chosen
                ]


def _ends(tokens: tuple[Token, ...], first: Token) -> list[int]:
    """List the offsets, outside brackets, at which an expression that starts with `first` could end."""
    ends, depth, open_keywords = [], 0, [first.kind]
    following = [token for token in tokens if token.start >= first.end]
    for token, after in zip(following, [*following[1:], None], strict=True) if following else ():
        depth += (token.kind in CLOSER_OF) - (token.kind in CLOSERS)
        owner = BELONGS_TO.get(token.kind)
        if depth < 0 or (
            not depth
            and (token.kind == ";" or (owner and not {owner, "letrec", "open"} & set(open_keywords)))
        ):
            break
        open_keywords.append(token.kind)
        if not depth and token.kind in OPERAND_ENDS and not (after and after.kind == "TIGHT_DOT"):
            ends.append(token.end)
    return ends
