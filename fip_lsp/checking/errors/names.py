"""Names and labels that are unknown, untyped or unused, and holes."""

from collections.abc import Sequence
from itertools import takewhile

from fip_lsp.calculus.shapes import arms, distribute, top_like
from fip_lsp.calculus.types import Array, Arrow, Forall, Type, Var, unalias
from fip_lsp.checking import hints
from fip_lsp.checking.bidirectional import is_optional
from fip_lsp.checking.context import Context
from fip_lsp.checking.errors.edits import insert
from fip_lsp.checking.errors.paths import short, subject
from fip_lsp.checking.facts import Declaration, TypeExport, UnresolvedName
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.scope import Binding, Opened, Scope
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import path_to
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest, plural
from fip_lsp.text.spans import Edit, Span

_MOST_OPTIONS = 50  # Each is compared with every field of the argument.


def _changes(span: Span, names: Sequence[str]) -> tuple[Fix, ...]:
    return tuple(Fix(f"Change to `{name}`", (Edit(span, name),)) for name in names)


def _may_be_hidden(scope: Scope) -> bool:
    """Whether something with an error is open here, and might have had any name."""
    return any(isinstance(entry, Opened) and hints.is_unknown(entry.type) for entry in scope.entries())


def _self_with(cx: Context, scope: Scope, name: str) -> Declaration | None:
    """A self that has this label, but isn't open."""
    for entry in scope.entries():
        declaration = (
            cx.out.declarations.get(entry.sites[0]) if isinstance(entry, Binding) and entry.sites else None
        )
        if declaration and declaration.kind == "self" and hints.parts(declaration.type, name):
            return declaration if scope.term(declaration.name.text) is entry else None
    return None


def report_unknown_name(
    cx: Context, scope: Scope, e: tree.Variable | tree.Constructor, hint: Type | None
) -> None:
    name, span = e.name.text, e.name.span
    if not name or _may_be_hidden(scope):
        return None
    kind = "constructor" if isinstance(e, tree.Constructor) else "name"
    message, help, fixes = f"unknown {kind} `{name}`", "", ()
    siblings = [field for record in cx.records for field in record.fields if isinstance(field, tree.Field)]
    if self := _self_with(cx, scope, name):
        return _report_closed_self(cx, span, name, self, e)
    if name == "self":
        help = "a trait has a self only if it declares one: `trait [self : T] => …`"
        if any(f.start <= span.start < f.end for f in _patterns(cx)):
            help = "a pattern has a self only if it declares one: `[self]@(Lit n).eval = …`"
    elif name == "super":
        help = "only a trait that `inherits` has a `super`"
    elif name == "n" and cx.parsed.text[span.start - 1 : span.start] == "\\":
        help = "a line break in a document is written `\\\\`"
    elif any(one.constructor and one.constructor.text == name for one in _patterns(cx)):
        help = "a trait reaches its own constructors through a self: `trait [self : Sig<…>] implements …`"
    elif _in_own_let(cx, name, span):
        help = "`let` is not recursive: write `letrec`, with a result type"
    elif any(param.name.text == name for param in cx.named_params):
        help = "a default sees only the names outside, not the other parameters"
    elif any(field.label.text == name for field in siblings):
        help = (
            f"fields don't see each other: go through a trait's self, as in `trait [self : {{ {name} : … }}]`"
        )
    cx.out.unresolved[span] = UnresolvedName("term", name, scope, hint)
    return cx.report(Message("unknown-name", message, span, "not in scope", help=help, fixes=fixes))


def _in_own_let(cx: Context, name: str, span: Span) -> bool:
    around = path_to(cx.parsed.node, span.start) if cx.parsed.node and not cx.full else ()
    return any(isinstance(n, tree.Let) and n.name.text == name and span.end <= n.value.end for n in around)


def _report_closed_self(cx: Context, span: Span, name: str, self: Declaration, e: tree.Node | None) -> None:
    me, node = self.name.text, cx.parsed.node
    assert node
    around = path_to(node, span.start)
    call = next((n for n in around if isinstance(n, tree.Apply) and n.function is e), e)
    outer = [
        n for n in takewhile(lambda n: n is not call, around) if not isinstance(n, tree.Paren | tree.Merge)
    ]
    # In `new Lit 7`, the name must stay a trait, so it can take no `new`, written or implied.
    has_new = isinstance(e, tree.Constructor) and bool(outer) and isinstance(outer[-1], tree.New)
    fixes = []
    if e and call and cx.parsed.text[span.start - 1] != "\\":
        if isinstance(e, tree.Variable) or has_new:
            fixes.append(Fix(f"Write `{me}.{name}`", (Edit(e.span, f"{me}.{name}"),)))
        else:
            bare = not any(isinstance(n, tree.Paren) and n.inner is call for n in around)
            changes = (insert(e.start, f"{'(' * bare}new {me}."), *[insert(call.end, ")")] * bare)
            fixes.append(Fix(f"Write `new {me}.{name}`", changes))
    for field in [
        n for n in around if isinstance(n, tree.Field | tree.MethodPattern) and n.body.start > self.name.start
    ][: 0 if has_new else 1]:
        fixes.append(Fix(f"Open `{me}` in this field", (insert(field.body.start, f"open {me} in "),)))
    problem = Message(
        "unknown-name",
        f"`{name}` is not in scope, but `{me}` has it",
        span,
        related=((self.name.span, f"`{me}` is declared here"),),
        notes=(
            "only a `.fip` file opens self by itself; for others, pass `--open-self` or set `fip.openSelf`",
        ),
        help=f"write `{me}.{name}`"
        if has_new
        else f"write `{'new ' * name[0].isupper()}{me}.{name}`, or `open {me} in …`",
        fixes=tuple(fixes),
    )
    cx.report(problem, once=None if e else "document")


def report_document_name(cx: Context, scope: Scope, span: Span, name: str) -> None:
    if self := _self_with(cx, scope, name):
        _report_closed_self(cx, span, name, self, None)
    elif not _may_be_hidden(scope):
        role = {"Str": "text", "Endl": "`\\\\`", "Comp": "several pieces"}[name]
        message = f"a document with {role} needs the constructor `{name}`, which is not in scope"
        help = "open something that has `Str`, `Comp` and `Endl`, as in `open self in …`"
        cx.report(Message("unknown-name", message, span, help=help), once="document")


def report_unknown_type(cx: Context, scope: Scope, name: tree.Token) -> None:
    if name.text:
        cx.out.unresolved[name.span] = UnresolvedName("type", name.text, scope, None)
        problem = Message("unknown-type", f"unknown type `{name.text}`", name.span, "not in scope")
        cx.report(problem, once=name.text if len(name.text) == 1 else None)  # One binder is missing.


def report_hole(cx: Context, scope: Scope, e: tree.Hole, wanted: Type | None) -> None:
    cx.out.unresolved[e.span] = UnresolvedName("hole", e.name, scope, wanted)
    if wanted is None or hints.is_unknown(wanted):
        cx.error("hole", e.span, f"nothing here says what type `?{e.name}` should have", "a hole")
    else:
        cx.error("hole", e.span, f"`?{e.name}` needs a value of type {short(wanted, 200)}", "a hole")


def report_arity(cx: Context, t: tree.NamedType, alias: TypeExport | None) -> None:
    name = t.name.text
    if alias is None:
        help = f"inside its interface, `{name}` stands alone" if name == cx.owner else ""
        return cx.error("wrong-type-arguments", t.name.span, f"`{name}` takes no arguments", help=help)
    usage = (
        name + "".join(f"<{sort}>" for sort in alias.sorts) + "".join(f" {param}" for param in alias.params)
    )
    noun, wanted, given = "argument", len(alias.params), len(t.arguments)
    if len(alias.sorts) != len(t.sorts):
        noun, wanted, given = "sort", len(alias.sorts), len(t.sorts)
    message = f"`{name}` takes {plural(wanted, noun)}, but is given {given or 'none'}"
    related = ((alias.site, f"`{name}` is defined here"),)
    return cx.report(
        Message("wrong-type-arguments", message, t.name.span, "", related, help=f"write it as `{usage}`")
    )


def report_unknown_label(
    cx: Context, label: tree.Token, record: tree.Expr, a: Type, *, update: bool = False
) -> None:
    """With `update`, the label is to be changed or removed, which can't be done inside a fold."""
    name = label.text
    if not name or hints.is_unknown(a):
        return
    labels, trait = labels_of(a), hints.as_trait(a)
    similar = nearest(name, labels)
    who = subject(record, "this value")
    message = f"{who} has no field `{name}`" + ("" if labels else f": it is {short(a)}")
    notes = (f"it has {listing(list(labels), 12)}",) if labels else ()
    help = f"did you mean `{similar[0]}`?" if similar else ""
    if update and name in labels:
        message, notes, help = f"`{name}` is inside a recursive type", (), "`unfold` the value first"
    elif trait and hints.parts(trait.result, name):
        message, help = f"{who} is a trait, and only its objects have `{name}`", f"write `(new …).{name}`"
    elif len(arms(a)) > 1:
        help = "tell the cases of the union apart with `switch`, or annotate it with what they share"
    elif isinstance(inner := unalias(a), Var):
        help = f"`{inner.name}` could be any type: ask for `{inner.name} & {{ {name} : … }}`"
    elif isinstance(distribute(a), Arrow | Forall) and not trait:
        help = "this is a function: is an argument missing?"
    elif isinstance(record, tree.Literal):
        help = f"`.{name}` binds tighter than a call: write `(f x).{name}`"
    elif name == "length" and isinstance(unalias(a), Array):
        help = "the length of an array is written `#xs`"
    elif not similar and _is_pattern_param(cx, record):
        help = f"to use another operation, depend on it in the sort: `Sig<{{ {name} : … }} => …>`"
    elif who == "`self`" and not similar:
        help = f"self has only what its type says: add `{name}` to it"
    cx.report(
        Message(
            "unknown-label",
            message,
            label.span,
            "no such field",
            (),
            notes,
            help,
            _changes(label.span, similar),
        )
    )


def _is_pattern_param(cx: Context, e: tree.Expr) -> bool:
    """Whether `e` is a parameter of a method pattern, and has its type from the interface."""
    sites = cx.out.references.get(e.name, ()) if isinstance(e, tree.Variable) else ()
    params = [found.node for site in sites if (found := cx.out.declarations.get(site)) and found.inferred]
    return any(param in pattern.params for param in params for pattern in _patterns(cx))


def _patterns(cx: Context) -> list[tree.MethodPattern]:
    return [
        field for record in cx.records for field in record.fields if isinstance(field, tree.MethodPattern)
    ]


def report_misspelt_options(cx: Context, argument: tree.Expr, param: Type) -> None:
    """A surplus field is no error, so a misspelt optional one would silently get its default."""
    if not isinstance(argument, tree.Record):
        return
    given = {field.label.text: field.label for field in argument.fields if isinstance(field, tree.Field)}
    wanted = labels_of(param)
    left_out = [name for name, parts in wanted.items() if name not in given and is_optional(parts[0].field)]
    for name, label in given.items() if 0 < len(left_out) <= _MOST_OPTIONS else ():
        if name not in wanted and len(name) > 3 and (similar := nearest(name, left_out)):
            message = f"the function ignores `{name}`, and `{similar[0]}` is left out"
            help, fixes = f"did you mean `{similar[0]}`?", _changes(label.span, similar)
            cx.report(
                Message("misspelt-option", message, label.span, help=help, fixes=fixes, severity="warning")
            )


def report_misspelt_member(cx: Context, label: tree.Token, interface: Type, similar: Sequence[str]) -> None:
    message = f"{short(interface, 50)} has no member `{label.text}`"
    help = f"did you mean `{similar[0]}`?"
    cx.report(Message("unknown-label", message, label.span, help=help, fixes=_changes(label.span, similar)))


def report_untyped(
    cx: Context, param: tree.TermParam | tree.NamedParams | tree.NamedParam, hint: Type | None
) -> None:
    """`hint` is what was expected in place of a function."""
    trait = hint and hints.as_trait(hint)
    if hint is not None and isinstance(form := distribute(hint), Forall) and not top_like(hint):
        message = f"{short(hint)} takes a type before this parameter"
        cx.error(
            "type-mismatch",
            param.span,
            message,
            help=f"bind it first, as in `/\\{form.name or 'X'}. \\x -> …`",
        )
    elif hint is not None and not top_like(hint):
        rest = "no more parameters" if trait else f"{short(hint)}, not a function,"
        cx.error(
            "type-mismatch",
            param.span,
            f"{rest} {'are' if trait else 'is'} expected here",
            "one parameter too many",
        )
    elif isinstance(param, tree.NamedParams):
        message = "nothing here says which fields this parameter has"
        cx.error(
            "cannot-infer",
            param.span,
            message,
            help="`..` needs an interface: or else list them, as `x : Int`",
        )
    elif param.name.text:
        name = param.name.text
        written = f"{name} : Int" if isinstance(param, tree.NamedParam) else f"({name} : Int)"
        message = f"nothing here says what type `{name}` has"
        help = f"annotate it, as in `{written}`"
        pattern = next((one for one in _patterns(cx) if param in one.params), None)
        if pattern and pattern.constructor:
            help += f", or let the trait implement an interface that has `{pattern.constructor.text}`"
        for field in cx.records[-1].fields if cx.records else ():
            if (
                isinstance(field, tree.Field)
                and param in field.params
                and nearest(field.label.text, ["override"])
            ):
                help = f"is `{field.label.text}` a slip for `override`?"
        problem = Message("cannot-infer", message, param.name.span, "its type is needed", help=help)
        cx.report(problem, once=pattern)


def report_unused(cx: Context) -> None:
    for site, declaration in cx.out.declarations.items():
        name, node = declaration.name, declaration.node
        if declaration.kind in ("local", "parameter") and site not in cx.used and name.text != "_":
            fixes = (
                (Fix("Change to `_`", (Edit(name.span, "_"),)),) if declaration.kind == "parameter" else ()
            )
            if isinstance(node, tree.Let):
                fixes = (Fix(f"Remove `{name.text}`", (Edit(Span(node.start, node.body.start), ""),)),)
            cx.report(
                Message(
                    "unused-name", f"`{name.text}` is never used", name.span, fixes=fixes, severity="hint"
                )
            )
