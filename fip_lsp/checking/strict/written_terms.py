"""Gives the terms of the calculus exactly as they are written, whether they are well typed or not."""

from fip_lsp.calculus import terms
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import Base, Var
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.strict.constructs import as_type
from fip_lsp.parsing import tree


def as_written(e: tree.Expr, checked: Checked) -> Term:
    """Return the term of `e`, which has no `foreign_constructs`. `checked` has its names and types."""
    match e:
        case tree.Paren():
            return as_written(e.inner, checked)
        case tree.Prefix(operand=tree.Literal(value=int() | float() as number, type=base)):
            return terms.Lit(-number, Base(base))
        case tree.Annotation():
            return terms.Anno(as_written(e.inner, checked), checked.types[e.type].type)
        case tree.Fix():
            return terms.Fix(e.name.text, checked.types[e.type].type, as_written(e.body, checked))
        case tree.Record(fields=[tree.Field() as field]):
            return terms.Rcd(field.label.text, as_written(field.body, checked))
        case tree.Project():
            return terms.Proj(as_written(e.record, checked), e.label.text)
        case tree.Merge():
            term = as_written(e.operands[0], checked)
            for operand in e.operands[1:]:
                term = terms.Merge(term, as_written(operand, checked))
            return term
        case tree.Lambda():
            return _abstraction(e, checked)
        case tree.Apply():
            return _application(e, checked)
    return checked.facts[e].core  # That of a literal, a variable or `⊤` is as written.


def _abstraction(e: tree.Lambda, checked: Checked) -> Term:
    term = as_written(e.body, checked)
    for param in reversed(e.params):
        assert not isinstance(param, tree.NamedParams)
        a = checked.declarations[checked.references[param.name][0]].type
        is_type = isinstance(param, tree.TypeParam)
        term = terms.TLam(a, term) if is_type and isinstance(a, Var) else terms.Lam(param.name.text, a, term)
    return term


def _application(e: tree.Apply, checked: Checked) -> Term:
    term = as_written(e.function, checked)
    for argument in e.arguments:
        if isinstance(argument, tree.TypeArgument):
            term = terms.TApp(term, checked.types[argument.type].type)
        elif argument in checked.inferred and (a := as_type(argument)):  # It stands where a type is due.
            term = terms.TApp(term, a)
        else:
            term = terms.App(term, as_written(argument, checked))
    return term
