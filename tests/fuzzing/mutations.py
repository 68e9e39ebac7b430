"""Changes to a program: by its tree and types, which often leave it correct, and by tokens and characters."""

from functools import cached_property
from string import Template

from fip_lsp.calculus.types import TOP
from fip_lsp.parsing import tree
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.parsing.vocabulary import KEYWORDS
from fip_lsp.parsing.walk import walk
from fip_lsp.text.spans import Edit, Span, apply_edits
from tests.fuzzing import fragments
from tests.fuzzing.fragments import use_of, value_of, written

SLIPS = [
    *"(){}[]`\"'\\;,.:=<>@$?_-+*&|#!^\n\r\t\f “’−λΛ∀→⊤⊥√§😀\u0301\u00a0\u2028\ufeff\0",
    *("{-", "-}", "--", "--> 1", "\r\n", "{\n", "\n}", "\n  ", "<-", "=>", "->", "..", "\\(", "1e", "0x"),
    *(f" {word} " for word in (*sorted(KEYWORDS), "x", "X", "self", "open main;", "open lib;")),
]
ALIKE = [
    [",", ",,", "+,", ",+", "\\-"],
    ["+", "-", "*", "/", "%", "++", "!!", "^", "==", "<", "&&"],
    ["&", "|", "->"],
    ["let", "letrec"],
    ["fold", "unfold"],
    ["implements", "inherits"],
    ["Int", "Double", "String", "Bool", "Char", "Top", "Bot"],
]
_MEMBERS = tree.Field | tree.MethodPattern


class Material:
    """The pieces of one program."""

    def __init__(self, module):
        self.module, self.text = module, module.text
        self.nodes = [
            (item, node) for item in module.items if item.parsed.node for node in walk(item.parsed.node)
        ]

    def of_kind(self, kind):
        return [(item, node) for item, node in self.nodes if isinstance(node, kind)]

    def texts(self, kind):
        return [source(item, node) for item, node in self.of_kind(kind) if 0 < node.end - node.start < 300]

    @cached_property
    def names(self):
        return [node.text for _, node in self.of_kind(tree.Token) if node.kind in ("NAME", "UPPER_NAME")]

    @cached_property
    def labels(self):
        return [node.label.text for _, node in self.of_kind(tree.Field | tree.FieldType)]


def source(item, node):
    return item.parsed.text[node.start : node.end]


class Mutator:
    """Each mutation gives an edit, or None if the program has no place for it."""

    def __init__(self, chance, own, donor):
        self.chance, self.own, self.donor = chance, own, donor

    def mutant(self):
        mutations, weights = zip(*_WEIGHTS.items(), strict=True)
        while not (edit := self.chance.choices(mutations, weights)[0](self)):
            pass
        return apply_edits(self.own.text, [edit])

    def pick(self, choices):
        return self.chance.choice(choices) if choices else None

    def rewrite(self, kind, change):
        if found := self.pick(self.own.of_kind(kind)):
            item, node = found
            text = change(item, node)
            return None if text is None else Edit(node.span.shift(item.start), text)
        return None

    def borrowed(self, kind):
        return self.pick((self.own if self.chance.random() < 0.7 else self.donor).texts(kind))

    def fact(self, item, node):
        return self.own.module.checked(item).facts.get(node)

    def expression(self, item, node):
        """Most often a name in scope, or a small closed term."""
        fact = self.fact(item, node)
        names = [*(fact.scope.terms() if fact else ()), *self.own.module.visible(item)]
        name = self.pick([name for name in names if name[:1].islower()])
        atom = self.pick(fragments.ATOMS)
        return self.pick([name, name, atom, self.borrowed(tree.Expr)]) or atom

    def type(self):
        plain = self.pick(fragments.TYPES)
        if self.chance.random() < 0.2:
            return f"({self.fill(self.pick(fragments.TYPE_FORMS), T=self.type())})"
        return f"({self.pick([plain, self.borrowed(tree.TypeNode)]) or plain})"

    def label(self):
        return self.pick(self.own.labels if self.chance.random() < 0.6 else ()) or self.pick(fragments.LABELS)

    def fill(self, form, **blanks):
        name = self.pick(fragments.NAMES + [name for name in self.own.names[:12] if name[:1].islower()])
        other = self.type() if "$U" in form else ""
        return Template(form).substitute(blanks, U=other, N=name, L=self.label(), M=self.label())

    def around(self, forms, item, node):
        fact = self.fact(item, node)
        own, other = f"({source(item, node)})", f"({self.expression(item, node)})"
        return f"({self.fill(self.pick(forms), E=own, F=other, T=written(fact.type if fact else TOP))})"

    # By the tree

    def wrap(self):
        return self.rewrite(tree.Expr, lambda item, node: self.around(fragments.KEEPING, item, node))

    def transform(self):
        return self.rewrite(tree.Expr, lambda item, node: self.around(fragments.CHANGING, item, node))

    def swap_expression(self):
        return self.rewrite(tree.Expr, lambda item, node: f"({self.expression(item, node)})")

    def other_value(self):
        def change(item, node):
            fact = self.fact(item, node)
            return fact and f"({value_of(self.chance, fact.expected or fact.type)})"

        return self.rewrite(tree.Expr, change)

    def hoist(self):
        def change(item, node):
            inner = self.pick([part for part in walk(node) if isinstance(part, tree.Expr)][1:])
            return inner and source(item, inner)

        return self.rewrite(tree.Expr, change)

    def swap_type(self):
        return self.rewrite(tree.TypeNode, lambda *_: self.type())

    def wrap_type(self):
        form = self.pick(fragments.TYPE_FORMS)
        return self.rewrite(tree.TypeNode, lambda *at: f"({self.fill(form, T=f'({source(*at)})')})")

    def change_parameter(self):
        def change(item, node):
            name, sign = node.name.text, "*" if isinstance(node, tree.TypeParam) else ":"
            return self.pick([name, "_", f"({name} {sign} {self.type()})", f"{{ {name}; .. }}", ""])

        return self.rewrite(tree.TermParam | tree.TypeParam, change)

    def change_member(self):
        def change(item, node):
            own, other = source(item, node), self.borrowed(type(node))
            marked = f"override {own}" if isinstance(node, _MEMBERS) else own
            return self.pick([f"{own}; {other}", other, marked.replace("override override", ""), ""])

        return self.rewrite(_MEMBERS | tree.FieldType | tree.NamedParam, change)

    def add_item(self):
        """Build on a definition or an expression, or look into it."""
        module = self.own.module
        item = self.pick([item for item in module.items if module.checked(item).core])
        if item is None:
            return None
        e, a = item.name or f"({source(item, item.parsed.node)})", module.checked(item).type
        name = f"v{len(module.items)}"
        if self.chance.random() < 0.5:
            body = use_of(self.chance, e, a)
        else:
            other = self.expression(module.items[-1], None)
            body = self.fill(self.pick(fragments.CHANGING), E=e, F=f"({other})", T=written(a))
        last = next(item for item in reversed(module.items) if item.parsed.node)
        end = last.start + last.parsed.node.end
        return Edit(Span(end, end), f";\n{name} = {body};\n{name}")

    def move_item(self):
        here, there = (
            self.pick(self.own.module.items),
            self.pick(self.pick([self.own, self.donor]).module.items),
        )
        if not (here and there):
            return None
        end = here.start + self.pick([0, len(here.parsed.text)])
        return Edit(Span(here.start, end), self.pick(["", there.parsed.text.rstrip("; \n") + ";\n"]))

    # By tokens and characters

    def swap_token(self):
        token = self.pick(tokenize(self.own.text))
        if token and token.kind in ("NAME", "UPPER_NAME"):
            names = [
                name
                for name in self.own.names + fragments.NAMES
                if name[:1].isupper() == token.text[:1].isupper()
            ]
            return Edit(token.span, self.pick(names) or "X")
        group = token and next((group for group in ALIKE if token.text in group), None)
        return group and Edit(token.span, self.pick(group))

    def break_tokens(self):
        tokens = tokenize(self.own.text)
        if not tokens:
            return None
        token, other = self.pick(tokens), self.pick(tokens)
        line_end = (self.own.text + "\n").index("\n", token.start)
        end = self.pick([token.start, token.end, token.end, line_end, len(self.own.text)])
        return Edit(Span(token.start, end), self.pick(["", "", self.own.text[other.start : other.end] + " "]))

    def slip(self):
        start = self.chance.randint(0, len(self.own.text))
        end = min(len(self.own.text), start + self.pick([0, 0, 0, 1, 12]))
        return Edit(Span(start, end), self.pick(SLIPS))


_WEIGHTS = {
    Mutator.wrap: 18,
    Mutator.transform: 9,
    Mutator.swap_expression: 5,
    Mutator.other_value: 4,
    Mutator.hoist: 4,
    Mutator.swap_type: 6,
    Mutator.wrap_type: 9,
    Mutator.change_parameter: 3,
    Mutator.change_member: 5,
    Mutator.add_item: 18,
    Mutator.move_item: 3,
    Mutator.swap_token: 14,
    Mutator.break_tokens: 6,
    Mutator.slip: 5,
}
