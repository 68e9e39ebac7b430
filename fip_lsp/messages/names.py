"""Words the problems with names, labels and parameters: unknown, untyped or unused ones, and holes."""

from itertools import takewhile

from fip_lsp.calculus.shapes import arms, distribute
from fip_lsp.calculus.types import Array, Arrow, Forall, Var, unalias
from fip_lsp.checking import problems
from fip_lsp.checking.contextual_types import has_unknown_part, parts_with_head
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages.edits import insert, remove_let, respellings
from fip_lsp.messages.phrases import (
    MISSING_ARGUMENT,
    CheckedItem,
    message,
    quote_type,
    whole_name,
)
from fip_lsp.parsing import tree
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest, plural
from fip_lsp.text.spans import Edit, Span

_BUILT_WITH = {"Str": "text", "Endl": "`\\\\`", "Comp": "several pieces"}


def unknown_name(item: CheckedItem, problem: problems.UnknownName) -> Message:
    kind = "constructor" if problem.is_constructor else "name"
    help = _why_not_in_scope(item, problem.name, problem.span)
    return message(problem, f"unknown {kind} `{problem.name}`", "not in scope", help=help)


def _why_not_in_scope(item: CheckedItem, name: str, span: Span) -> str:
    """Explain the rule of scope that keeps a name out, if the code around it suggests one."""
    around = item.nodes_at(span.start)
    fields = [field for node in around if isinstance(node, tree.Record) for field in node.fields]
    named_params = [node.params for node in around if isinstance(node, tree.NamedParams)]
    if name == "self":
        if any(isinstance(node, tree.MethodPattern) for node in around):
            return "a pattern has a self only if it declares one: `[self]@(Lit n).eval = …`"
        return "a trait has a self only if it declares one: `trait [self : T] => …`"
    if name == "super":
        return "only a trait that `inherits` has a `super`"
    if name == "n" and item.follows_backslash(span.start):
        return "a line break in a document is written `\\\\`"
    if any(
        isinstance(f, tree.MethodPattern) and f.constructor and f.constructor.text == name for f in fields
    ):
        return "a trait reaches its own constructors through a self: `trait [self : Sig<…>] implements …`"
    if any(isinstance(n, tree.Let) and n.name.text == name and span.end <= n.value.end for n in around):
        return "`let` is not recursive: write `letrec`, with a result type"
    if named_params and any(param.name.text == name for param in named_params[-1]):
        return "a default sees only the names outside, not the other parameters"
    if any(isinstance(field, tree.Field) and field.label.text == name for field in fields):
        return (
            f"fields don't see each other: go through a trait's self, as in `trait [self : {{ {name} : … }}]`"
        )
    return ""


def name_in_unopened_self(item: CheckedItem, problem: problems.NameInUnopenedSelf) -> Message:
    name, use, self = problem.name, problem.use, problem.self_name.text
    around = item.nodes_at(problem.span.start)
    call = next((n for n in around if isinstance(n, tree.Apply) and n.function is use), use)
    outer = [
        n for n in takewhile(lambda n: n is not call, around) if not isinstance(n, tree.Paren | tree.Merge)
    ]
    # In `new Lit 7`, the name must stay a trait, so it can take no `new`, written or implied.
    has_new = isinstance(use, tree.Constructor) and bool(outer) and isinstance(outer[-1], tree.New)
    fixes = []
    if use and call and not item.follows_backslash(problem.span.start):
        if isinstance(use, tree.Variable) or has_new:
            fixes.append(Fix(f"Write `{self}.{name}`", (Edit(use.span, f"{self}.{name}"),)))
        else:
            bare = not any(isinstance(n, tree.Paren) and n.inner is call for n in around)
            changes = (insert(use.start, f"{'(' * bare}new {self}."), *[insert(call.end, ")")] * bare)
            fixes.append(Fix(f"Write `new {self}.{name}`", changes))
    bodies = [n.body for n in around if isinstance(n, tree.Field | tree.MethodPattern)]
    body = next((body for body in bodies if body.start > problem.self_name.start), None)
    if body and not has_new:
        fixes.append(Fix(f"Open `{self}` in this field", (insert(body.start, f"open {self} in "),)))
    either = f"write `{'new ' * name[0].isupper()}{self}.{name}`, or `open {self} in …`"
    return message(
        problem,
        f"`{name}` is not in scope, but `{self}` has it",
        related=[(problem.self_name.span, f"`{self}` is declared here")],
        notes=[
            "only a `.fip` file opens self by itself; for others, pass `--open-self` or set `fip.openSelf`"
        ],
        help=f"write `{self}.{name}`" if has_new else either,
        fixes=fixes,
    )


def missing_document_constructor(item: CheckedItem, problem: problems.MissingDocumentConstructor) -> Message:
    name = problem.name
    text = f"a document with {_BUILT_WITH[name]} needs the constructor `{name}`, which is not in scope"
    return message(
        problem, text, help="open something that has `Str`, `Comp` and `Endl`, as in `open self in …`"
    )


def unknown_type(item: CheckedItem, problem: problems.UnknownType) -> Message:
    return message(problem, f"unknown type `{problem.name}`", "not in scope")


def hole(item: CheckedItem, problem: problems.Hole) -> Message:
    name, wanted = problem.name, problem.wanted
    if wanted is None or has_unknown_part(wanted):
        return message(problem, f"nothing here says what type `?{name}` should have", "a hole")
    return message(problem, f"`?{name}` needs a value of type {quote_type(wanted, 200)}", "a hole")


def applied_type_variable(item: CheckedItem, problem: problems.AppliedTypeVariable) -> Message:
    name = problem.name
    help = f"inside its interface, `{name}` stands alone" if name == item.parsed.name else ""
    return message(problem, f"`{name}` takes no arguments", help=help)


def wrong_alias_arity(item: CheckedItem, problem: problems.WrongAliasArity) -> Message:
    use, name = problem.use, problem.use.name.text
    usage = " ".join([name + "".join(f"<{sort}>" for sort in problem.sorts), *problem.params])
    noun, wanted, given = "argument", len(problem.params), len(use.arguments)
    if len(problem.sorts) != len(use.sorts):
        noun, wanted, given = "sort", len(problem.sorts), len(use.sorts)
    return message(
        problem,
        f"`{name}` takes {plural(wanted, noun)}, but is given {given or 'none'}",
        related=[(problem.site, f"`{name}` is defined here")],
        help=f"write it as `{usage}`",
    )


def unknown_label(item: CheckedItem, problem: problems.UnknownLabel) -> Message:
    name, record, a = problem.label, problem.record, problem.type
    labels, trait = labels_of(a), as_trait(a)
    similar = nearest(name, labels)
    who = f"`{whole_name(record)}`" if whole_name(record) else "this value"
    text = f"{who} has no field `{name}`" + ("" if labels else f": it is {quote_type(a)}")
    notes = [f"it has {listing(list(labels), 12)}"] if labels else []
    help = f"did you mean `{similar[0]}`?" if similar else ""
    if problem.modifying and name in labels:
        text, notes, help = f"`{name}` is inside a recursive type", [], "`unfold` the value first"
    elif trait and parts_with_head(trait.result, name):
        text, help = f"{who} is a trait, and only its objects have `{name}`", f"write `(new …).{name}`"
    elif len(arms(a)) > 1:
        help = "tell the cases of the union apart with `switch`, or annotate it with what they share"
    elif isinstance(inner := unalias(a), Var):
        help = f"`{inner.name}` could be any type: ask for `{inner.name} & {{ {name} : … }}`"
    elif isinstance(distribute(a), Arrow | Forall) and not trait:
        help = MISSING_ARGUMENT
    elif isinstance(record, tree.Literal):
        help = f"`.{name}` binds tighter than a call: write `(f x).{name}`"
    elif name == "length" and isinstance(unalias(a), Array):
        help = "the length of an array is written `#xs`"
    elif not similar and _is_pattern_param(item, record):
        help = f"to use another operation, depend on it in the sort: `Sig<{{ {name} : … }} => …>`"
    elif not similar and whole_name(record) == "self":
        help = f"self has only what its type says: add `{name}` to it"
    fixes = respellings(problem.span, similar)
    return message(problem, text, "no such field", notes=notes, help=help, fixes=fixes)


def _is_pattern_param(item: CheckedItem, e: tree.Expr) -> bool:
    """Whether `e` is a parameter of a method pattern, and has its type from the interface."""
    sites = item.checked.references.get(e.name, ()) if isinstance(e, tree.Variable) else ()
    params = [
        found.node for site in sites if (found := item.checked.declarations.get(site)) and found.inferred
    ]
    patterns = [node for node in item.nodes_at(e.start) if isinstance(node, tree.MethodPattern)]
    return any(param in pattern.params for param in params for pattern in patterns)


def misspelt_option(item: CheckedItem, problem: problems.MisspeltOption) -> Message:
    meant = problem.similar[0]
    return message(
        problem,
        f"the function ignores `{problem.label}`, and `{meant}` is left out",
        help=f"did you mean `{meant}`?",
    )


def misspelt_member(item: CheckedItem, problem: problems.MisspeltMember) -> Message:
    return message(
        problem,
        f"{quote_type(problem.interface, 50)} has no member `{problem.label}`",
        help=f"did you mean `{problem.similar[0]}`?",
        fixes=respellings(problem.span, problem.similar),
    )


def unexpected_parameter(item: CheckedItem, problem: problems.UnexpectedParameter) -> Message:
    expected = problem.expected
    if isinstance(form := distribute(expected), Forall):
        help = f"bind it first, as in `/\\{form.name or 'X'}. \\x -> …`"
        return message(problem, f"{quote_type(expected)} takes a type before this parameter", help=help)
    what = "no more parameters are" if as_trait(expected) else f"{quote_type(expected)}, not a function, is"
    return message(problem, f"{what} expected here", "one parameter too many")


def untyped_parameter(item: CheckedItem, problem: problems.UntypedParameter) -> Message:
    param, pattern = problem.param, problem.pattern
    if isinstance(param, tree.NamedParams):
        help = "`..` needs an interface: or else list them, as `x : Int`"
        return message(problem, "nothing here says which fields this parameter has", help=help)
    name = param.name.text
    written = f"{name} : Int" if isinstance(param, tree.NamedParam) else f"({name} : Int)"
    help = f"annotate it, as in `{written}`"
    if pattern and pattern.constructor:
        help += f", or let the trait implement an interface that has `{pattern.constructor.text}`"
    for field in item.nodes_at(param.start):
        if (
            isinstance(field, tree.Field)
            and param in field.params
            and nearest(field.label.text, ["override"])
        ):
            help = f"is `{field.label.text}` a slip for `override`?"
    return message(problem, f"nothing here says what type `{name}` has", "its type is needed", help=help)


def ambiguous_parameter(item: CheckedItem, problem: problems.AmbiguousParameter) -> Message:
    text = "this parameter is expected to have several types at once"
    return message(problem, text, help="write the one type that it should have")


def unused_name(item: CheckedItem, problem: problems.UnusedName) -> Message:
    binder = problem.binder
    fixes = respellings(problem.span, ["_"]) if problem.is_parameter else []
    if isinstance(binder, tree.Let):
        fixes = [remove_let(item.parsed, binder)]
    return message(problem, f"`{problem.name}` is never used", fixes=fixes)
