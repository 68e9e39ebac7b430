"""Explains the rule of scope that keeps a name out, and advises how to reach what is meant."""

from collections.abc import Iterator

from fip_lsp.calculus.types import Record, Type
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages.conversions import instantiating
from fip_lsp.messages.dependencies import adding_clause, asking_for
from fip_lsp.messages.edits import insert
from fip_lsp.messages.expression_edits import source_at
from fip_lsp.messages.phrases import MAX_CODE_LENGTH, Advice, CheckedItem, advice
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.text.english import abbreviated
from fip_lsp.text.spans import Edit, Span


def scope_advice(item: CheckedItem, name: str, span: Span) -> Iterator[Advice]:
    """Yield why `name` is not in scope at `span`, if the code around it suggests a reason."""
    around = item.nodes_at(span.start)
    named_params = [node.params for node in around if isinstance(node, tree.NamedParams)]
    if name in ("self", "this"):
        yield from _declaring_self(item, name, span)
    if name == "super":
        yield from _inheriting(item, span)
    if name == "n" and item.follows_backslash(span.start):
        help = "a line break in a document is written `\\\\`"
        yield advice(help, "Write `\\\\`", [Edit(span, "\\")], "sure")
    for e in around:
        if isinstance(e, tree.Let) and e.value.span.touches(span.start):
            yield from _in_value_of_let(item, e, name)
        if isinstance(e, tree.Open) and e.body.span.touches(span.start):
            trait = as_trait(item.checked.facts[e.record].type)
            if trait and name in labels_of(trait.result):
                help = f"`open` is given a trait, and only its objects have `{name}`: `new` makes one"
                yield instantiating(item, e.record)._replace(help=help)
    if named_params and any(param.name.text == name for param in named_params[-1]):
        yield Advice("a default sees only the names outside, not the other parameters")
    for record in [e for e in reversed(around) if isinstance(e, tree.Record)]:
        for member in record.fields:
            label = tree.outer_label(member)
            if label and label.text == name:
                yield from _reaching_member(item, record, label, span)


def _inheriting(item: CheckedItem, span: Span) -> Iterator[Advice]:
    """Yield the local traits that the one which uses `super` may be meant to inherit."""
    why, trait = "only a trait that `inherits` has a `super`", item.innermost(tree.Trait, span.start)
    for name, binding in item.scope_at(trait.start).terms().items() if trait else ():
        if trait and as_trait(binding.type):
            edit = adding_clause(trait, f"inherits {name}")
            yield advice(f"{why}: add `inherits {name}`", f"Add `inherits {name}`", [edit], "guess")
    yield Advice(why)


def _declaring_self(item: CheckedItem, name: str, span: Span) -> Iterator[Advice]:
    trait, pattern = item.innermost(tree.Trait, span.start), item.innermost(tree.MethodPattern, span.start)
    if name == "this":
        for self in [each.self for each in (pattern, trait) if each and each.self]:
            own = self.name.text
            yield advice(f"the self here is called `{own}`", f"Change to `{own}`", [Edit(span, own)])
    if pattern and not pattern.self:
        help = f"a pattern has a self only if it declares one: `[{name}]@(Lit n).eval = …`"
        start = next(
            each.start
            for each in item.parsed.tokens
            if each.start >= (pattern.override or pattern).start and each is not pattern.override
        )
        edit = (
            insert(start, f"[{name}]@") if pattern.constructor else Edit(Span(start, start + 1), f"[{name}]")
        )
        yield advice(help, f"Declare `{name}` for this pattern", [edit])
    help = f"a trait has a self only if it declares one: `trait [{name} : T] => …`"
    if trait and not trait.self:
        use = item.innermost(tree.Project, span.start)
        field = own_field(item, trait, use.label.text) if use else None
        for written in ["", f" : {source_at(item, field, trait.start)}"] if field else [""]:
            edit = adding_clause(trait, f"[{name}{written}]")
            declared = f"trait [{name}{abbreviated(written, MAX_CODE_LENGTH)}] …"
            yield advice(
                f"a trait has a self only if it declares one: `{declared}`",
                f"Declare `{name}`",
                [edit],
                "guess",
            )
    yield Advice(help if trait else "only a trait has a self")


def own_field(item: CheckedItem, trait: tree.Trait, label: str) -> Type | None:
    """Return the type of a trait's field with this label, as a record, if the trait defines one."""
    for found in item.checked.declarations.values():
        is_namesake = isinstance(found.node, tree.Field) and found.name.text == label
        if is_namesake and item.innermost(tree.Trait, found.name.start) is trait:
            return Record(label, found.type)
    return None


def _in_value_of_let(item: CheckedItem, e: tree.Let, name: str) -> Iterator[Advice]:
    if e.name.text == name:
        result = [] if e.result else adding_result_type(item, e, e.value)
        if e.result or result:
            edits = [insert(e.start + len("let"), "rec"), *result]
            yield advice(
                "`let` is not recursive: write `letrec`",
                "Write `letrec`",
                edits,
                "sure" if e.result else "guess",
            )
        yield Advice("`let` is not recursive: write `letrec`, with a result type")
    later = e.body
    while isinstance(later, tree.Let) and later.name.text != name:
        later = later.body
    if isinstance(later, tree.Let):
        yield Advice(
            f"a `let` sees only what comes before it: define `{name}` first, or if the two call each other, "
            "make them the fields of one record, "
            f"`letrec r : T = open r in {{ {e.name.text} … = …; {name} … = … }}`"
        )


def adding_result_type(item: CheckedItem, e: tree.Definition | tree.Let, body: tree.Expr) -> list[Edit]:
    """Write the result type that the body has, as far as that shows without the recursive calls."""
    fact = item.checked.facts.get(body)
    written = source_at(item, fact.type, body.start) if fact else ""
    return [insert([e.name, *e.params][-1].end, f" : {written}")] if written else []


def _reaching_member(
    item: CheckedItem, record: tree.Record, label: tree.Token, span: Span
) -> Iterator[Advice]:
    """Yield the ways for one member of a record to use another."""
    name, trait, owner = label.text, item.innermost(tree.Trait, record.start), item.parent(record)
    is_constructor = is_capitalised(name)
    why = (
        "a trait reaches its own constructors through a self"
        if is_constructor
        else "fields don't see each other"
    )
    if isinstance(owner, tree.Definition) and not owner.params and owner.result:
        path = f"{owner.name.text}.{name}"
        yield advice(f"{why}: write `{path}`", f"Write `{path}`", [Edit(span, path)])
    if not (trait and trait.body.span.touches(record.start)):
        yield Advice(
            f"{why}: name the value before the record, with `let {name} = … in`, "
            "or give the record a name and a type"
        )
        return
    interface = item.checked.types[trait.implements].type if trait.implements else None
    self = trait.self.name.text if trait.self else "self"
    for a in filter(None, [interface, own_field(item, trait, name)]):
        for each in asking_for(
            item, trait, a, why + (": {}" if is_constructor else ", but they see self: {}")
        ):
            yield each._replace(confidence="guess")
            if not is_constructor:  # The file may be one that doesn't open self.
                yield advice(
                    each.help,
                    each.fixes[0].title,
                    [*each.fixes[0].edits, insert(span.start, f"{self}.")],
                    "guess",
                )
    if is_constructor:
        yield Advice(f"{why}: `trait [self : Sig<…>] implements …`")
    yield Advice(f"{why}: go through a trait's self, as in `trait [self : {{ {name} : … }}]`")
