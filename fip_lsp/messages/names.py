"""Words the problems with names, labels and parameters: unknown, untyped or unused ones, and holes."""

from collections.abc import Iterator
from itertools import takewhile

from fip_lsp.calculus.shapes import arms, distribute
from fip_lsp.calculus.types import STRING, Array, Forall, Var, unalias
from fip_lsp.checking import problems
from fip_lsp.checking.contextual_types import has_unknown_part, parts_with_head
from fip_lsp.checking.parameters import needs_context
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages.conversions import instantiating, lacks_argument, switching, unfolding
from fip_lsp.messages.dependencies import asking_for
from fip_lsp.messages.edits import insert, remove_let, respellings
from fip_lsp.messages.expression_edits import as_operand, replace
from fip_lsp.messages.file_problems import OPEN_SELF
from fip_lsp.messages.phrases import (
    MAX_CODE_LENGTH,
    MISSING_ARGUMENT,
    Advice,
    CheckedItem,
    advice,
    message,
    quote_type,
    whole_name,
)
from fip_lsp.messages.scoping import own_field, scope_advice
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import abbreviated, listing, nearest, plural
from fip_lsp.text.spans import Edit, Span

_LENGTHS = ("length", "len", "size", "count")
_USUAL_TYPES = ("Int", "String", "Bool", "Double", "[Int]")
_BUILT_WITH = {"Str": "text", "Endl": "`\\\\`", "Comp": "several pieces"}


def unknown_name(item: CheckedItem, problem: problems.UnknownName) -> Message:
    kind = "constructor" if problem.is_constructor else "name"
    found = item.advise(problem, scope_advice(item, problem.name, problem.span))
    return message(problem, f"unknown {kind} `{problem.name}`", "not in scope", advice=found)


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
    either = f"write `{'new ' * is_capitalised(name)}{self}.{name}`, or `open {self} in …`"
    return message(
        problem,
        f"`{name}` is not in scope, but `{self}` has it",
        related=[(problem.self_name.span, f"`{self}` is declared here")],
        notes=[OPEN_SELF],
        help=f"write `{self}.{name}`" if has_new else either,
        fixes=fixes,
    )


def missing_document_constructor(item: CheckedItem, problem: problems.MissingDocumentConstructor) -> Message:
    name = problem.name
    text = f"a document with {_BUILT_WITH[name]} needs the constructor `{name}`, which is not in scope"
    return message(
        problem,
        text,
        help="a document is built with the `Str`, `Comp` and `Endl` of an opened object or of self",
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
    use = item.innermost(tree.NamedType, problem.span.start)
    help = f"inside its interface, `{name}` stands alone" if name == item.parsed.name else "remove them"
    removal = [advice(help, "Remove the arguments", [Edit(Span(use.name.end, use.end), "")])] if use else []
    return message(problem, f"`{name}` takes no arguments", advice=item.advise(problem, removal))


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
        fixes=item.working(problem, _regroupings(item, problem)),
        advice=item.advise(problem, _bracketing(item, problem)),
    )


def _bracketing(item: CheckedItem, problem: problems.WrongAliasArity) -> Iterator[Advice]:
    """Yield `@(T A)` for `@T A`, where `A` is read as an argument of the call."""
    argument = item.parent(problem.use)
    call = item.parent(argument) if isinstance(argument, tree.TypeArgument) else None
    if isinstance(argument, tree.TypeArgument) and isinstance(call, tree.Apply):
        taken = call.arguments[call.arguments.index(argument) + 1 :][: len(problem.params)]
        if taken:
            span = Span(problem.use.start, taken[-1].end)
            shown = f"@({abbreviated(item.text_of(span), MAX_CODE_LENGTH)})"
            help = f"a type argument with arguments of its own needs parentheses: `{shown}`"
            yield advice(help, f"Write `{shown}`", [insert(span.start, "("), insert(span.end, ")")], "guess")


def _regroupings(item: CheckedItem, problem: problems.WrongAliasArity) -> list[Fix]:
    """Offer to write the sorts and arguments that an alias is given as it takes them, if there are enough."""
    use, sorts = problem.use, len(problem.sorts)
    given = [item.text_of(sort)[1:-1].strip() for sort in use.sorts]
    given += [
        item.text_of(each.inner if isinstance(each, tree.ParenType) else each) for each in use.arguments
    ]
    if len(given) < sorts + len(problem.params):
        return []
    arguments = [
        each if each.isidentifier() else f"({each})" for each in given[sorts:][: len(problem.params)]
    ]
    text = " ".join([use.name.text + "".join([f"<{each}>" for each in given[:sorts]]), *arguments])
    return [Fix(f"Write `{abbreviated(' '.join(text.split()), MAX_CODE_LENGTH)}`", (Edit(use.span, text),))]


def unknown_label(item: CheckedItem, problem: problems.UnknownLabel) -> Message:
    name, record, a = problem.label, problem.record, problem.type
    labels, trait = labels_of(a), as_trait(a)
    who = f"`{whole_name(record)}`" if whole_name(record) else "this value"
    text = f"{who} has no field `{name}`" + ("" if labels else f": it is {quote_type(a)}")
    notes = [f"it has {listing(list(labels), 12)}"] if labels else []
    if problem.modifying and name in labels:
        text, notes = f"`{name}` is inside a recursive type", []
    elif trait and parts_with_head(trait.result, name):
        text = f"{who} is a trait, and only its objects have `{name}`"
    found = item.advise(problem, _label_advice(item, problem))
    return message(problem, text, "no such field", notes=notes, advice=found)


def _label_advice(item: CheckedItem, problem: problems.UnknownLabel) -> Iterator[Advice]:
    name, record, a = problem.label, problem.record, problem.type
    labels, trait, whole = labels_of(a), as_trait(a), item.parent(record)
    if problem.modifying and name in labels:
        yield from unfolding(item, record, a)
        return
    if trait and parts_with_head(trait.result, name):
        if (new := item.innermost(tree.New, record.start)) and whole and new.end == whole.end:
            help = f"`.{name}` binds tighter than `new`: write `(new …).{name}`"
            edits = [insert(new.start, "("), insert(record.end, ")")]
            yield advice(help, "Put the `new` in parentheses", edits, "guess")
        yield instantiating(item, record)._replace(help=f"write `(new {whole_name(record) or '…'}).{name}`")
        yield Advice("`new` makes an object of a trait, once it has all that its self needs")
    if isinstance(whole, tree.Project):
        call = item.parent(whole)
        if isinstance(call, tree.Apply) and call.arguments[-1] is whole:
            help = f"`.{name}` binds tighter than a call: write `(f x).{name}`"
            yield advice(
                help,
                "Put the call in parentheses",
                [insert(call.start, "("), insert(record.end, ")")],
                "guess",
            )
        if a.bare is STRING or isinstance(a.bare, Array):
            yield _length_advice(item, whole, "string" if a.bare is STRING else "array")
    if similar := nearest(name, labels):
        yield Advice(f"did you mean `{similar[0]}`?", respellings(problem.span, similar), "sure")
    if isinstance(whole, tree.Project):
        yield from switching(item, record, a, lambda arm: name in labels_of(arm))
    if len(arms(a)) > 1 and any(name in labels_of(arm) for arm in arms(a)):
        yield Advice("tell the cases of the union apart with `switch`")
    if isinstance(inner := unalias(a), Var):
        yield Advice(f"`{inner.name}` could be any type: ask for `{inner.name} & {{ {name} : … }}`")
    if lacks_argument(a, lambda result: name in labels_of(result) or bool(as_trait(result))):
        yield Advice(MISSING_ARGUMENT)
    if is_pattern_param(item, record):
        yield Advice(f"to use another operation, depend on it in the sort: `Sig<{{ {name} : … }} => …>`")
    if whole_name(record) == "self":
        around = item.innermost(tree.Trait, record.start)
        if around and around.self and (own := own_field(item, around, name)):
            yield from asking_for(item, around, own, "self has only what its type says: {}")
        yield Advice(f"self has only what its type says: add `{name}` to it")


def _length_advice(item: CheckedItem, e: tree.Project, kind: str) -> Advice:
    """Say that a string or an array has no fields, and what stands for the one that `e` asks for."""
    operand = as_operand(item, e.record, Level.CALL)
    shown = f"#{whole_name(e.record) or ('s' if kind == 'string' else 'xs')}"
    if e.label.text not in _LENGTHS:
        return Advice(
            f"{kind}s have no fields or methods: `#` is the length, and `std/{kind}` has functions on them"
        )
    parent = item.parent(e)
    if isinstance(parent, tree.Prefix) and parent.operator.text == "#":
        removal = Edit(Span(e.record.end, e.end), "")
        return advice(
            f"{kind}s have no fields: `#` alone gives the length",
            f"Remove `.{e.label.text}`",
            [removal],
            "sure",
        )
    is_called = (
        isinstance(parent, tree.Apply)
        and parent.function is e
        and item.text_of(Span(e.end, parent.end)).strip() == "()"
    )
    edits = replace(
        item, parent if is_called and isinstance(parent, tree.Expr) else e, f"#{operand}", Level.PREFIX
    )
    return advice(
        f"{kind}s have no fields: the length is written `{shown}`", "Use `#` for the length", edits, "sure"
    )


def is_pattern_param(item: CheckedItem, e: tree.Expr) -> bool:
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
        fixes=respellings(problem.span, problem.similar, changes="values"),
    )


def misspelt_member(item: CheckedItem, problem: problems.MisspeltMember) -> Message:
    return message(
        problem,
        f"{quote_type(problem.interface, 50)} has no member `{problem.label}`",
        help=f"did you mean `{problem.similar[0]}`?",
        fixes=respellings(problem.span, problem.similar),
    )


def surplus_member(item: CheckedItem, problem: problems.SurplusMember) -> Message:
    meant, member = problem.similar[0], problem.member
    respelt = Advice(f"did you mean `{meant}`?", respellings(problem.span, problem.similar, changes="values"))
    edits = insert(member.start, "override "), Edit(problem.span, meant)
    overriding = Advice(
        f"did you mean `override {meant}`?", [Fix(f"Override `{meant}`", edits, changes="values")]
    )
    return message(
        problem,
        f"{quote_type(problem.interface, 50)} has no member `{problem.label}`",
        "this is added beside the interface's members",
        notes=[f"so `{meant}` comes from a default pattern or a parent here"],
        advice=item.advise(problem, [respelt, overriding, Advice(respelt.help)]),
    )


def unexpected_parameter(item: CheckedItem, problem: problems.UnexpectedParameter) -> Message:
    expected = problem.expected
    if isinstance(form := distribute(expected), Forall):
        x, e = form.name or "X", item.innermost(tree.Lambda, problem.span.start)
        help = f"bind it first, as in `/\\{x}. \\x -> …`"
        fixes = [Fix(f"Bind `{x}`", (insert(problem.span.start, f"{x} "),))]
        if e and e.params[0].start == problem.span.start:
            fixes = [Fix(f"Bind `{x}`", (insert(e.start, f"/\\{x}. "),))]
        else:
            help = f"bind it first: write `{x}` before the parameter"
        text = f"{quote_type(expected)} takes a type before this parameter"
        return message(problem, text, help=help, fixes=item.working(problem, fixes))
    what = "no more parameters are" if as_trait(expected) else f"{quote_type(expected)}, not a function, is"
    return message(problem, f"{what} expected here", "one parameter too many")


def untyped_parameter(item: CheckedItem, problem: problems.UntypedParameter) -> Message:
    param, pattern = problem.param, problem.pattern
    if isinstance(param, tree.NamedParams):
        help = "`..` needs an interface: or else list them, as `x : Int`"
        return message(problem, "nothing here says which fields this parameter has", help=help)
    name = param.name.text
    found = item.advise(problem, _annotations(item, param))
    if pattern and pattern.constructor:
        help = f"{found.help}, or let the trait implement an interface that has `{pattern.constructor.text}`"
        found = Advice(help, found.fixes if sum(map(needs_context, pattern.params)) == 1 else ())
    return message(problem, f"nothing here says what type `{name}` has", "its type is needed", advice=found)


def _annotations(item: CheckedItem, param: tree.TermParam | tree.NamedParam) -> Iterator[Advice]:
    """Yield the usual types for a parameter, of which a trial finds one that suits the code."""
    field = item.innermost(tree.Field, param.start)
    if field and param in field.params and nearest(field.label.text, ["override"]):
        help = f"is `{field.label.text}` a slip for `override`?"
        yield advice(help, "Change to `override`", [Edit(field.label.span, "override")], "sure")
    form = "{} : {}" if isinstance(param, tree.NamedParam) else "({} : {})"
    for a in _USUAL_TYPES:
        written = form.format(param.name.text, a)
        yield advice(
            f"annotate it, as in `{written}`", f"Write `{written}`", [Edit(param.span, written)], "guess"
        )
    yield Advice(f"annotate it: `{form.format(param.name.text, '…')}`")


def ambiguous_parameter(item: CheckedItem, problem: problems.AmbiguousParameter) -> Message:
    text = "this parameter is expected to have several types at once"
    return message(problem, text, help="write the one type that it should have")


def unused_name(item: CheckedItem, problem: problems.UnusedName) -> Message:
    binder = problem.binder
    fixes = respellings(problem.span, ["_"]) if problem.is_parameter else []
    if isinstance(binder, tree.Let):
        fixes = [remove_let(item.parsed, binder)]
    return message(problem, f"`{problem.name}` is never used", fixes=fixes)
