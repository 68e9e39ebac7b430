"""Names the constructs that the calculus lacks, and says what to write in their place."""

from fip_lsp.parsing import tree

_AS_FUNCTION = "write a trait as a function of self, `λself:I. e`, and `new t` as `fix self:O. t self`"
_BY_ANNOTATION = "keep the parts that you want with an annotation, `e : A`"

# What to call each construct that the calculus lacks, and what to write in its place.
_CONSTRUCTS: dict[type[tree.Node], tuple[str, str]] = {
    tree.Array: ("an array", ""),
    tree.ArrayType: ("an array type", ""),
    tree.Constructor: ("a constructor", "a variable starts with a lower-case letter"),
    tree.Definition: ("a definition with parameters", "write `f = (λx:A. e) : A → B`"),
    tree.Document: ("a document", ""),
    tree.Exclude: ("`\\\\`", _BY_ANNOTATION),
    tree.Field: ("a field with parameters or `override`", "write `{l = λx:A. e}`"),
    tree.FieldType: ("an optional field", ""),
    tree.FixType: ("a recursive type", ""),
    tree.If: ("`if`", ""),
    tree.Import: ("`open`", "put the definitions in this file"),
    tree.Let: ("`let`", "write `((λx:A. body) : A → B) e`, or a definition of its own"),
    tree.MethodPattern: ("a method pattern", _AS_FUNCTION),
    tree.NamedParams: ("a named parameter", "take a record, as in `λr:{x : A}. r.x`"),
    tree.New: ("`new`", _AS_FUNCTION),
    tree.Open: ("`open`", "project each field, as in `(e : {l : A}).l`"),
    tree.Record: (
        "a record with several fields",
        "it is short for a merge, whose sides need their types: "
        "`({a = 1} : {a : Int}) ,, ({b = 2} : {b : Int})`",
    ),
    tree.RefType: ("a reference type", ""),
    tree.Remove: ("`\\`", _BY_ANNOTATION),
    tree.Rename: ("renaming a field", ""),
    tree.Switch: ("`switch`", ""),
    tree.TermParam: ("a parameter without a type", "write `λx:A. e`"),
    tree.Trait: ("a trait", _AS_FUNCTION),
    tree.TraitType: ("a trait type", "write the function type `I → O`"),
    tree.TypeParam: (
        "a constraint on a `Λ`",
        "write `(ΛX. e) : ∀X*A. B`, where Typ-tabs finds the constraint",
    ),
    tree.Undefined: ("`undefined`", "`fix x:Bot. x` has the type `Bot`"),
    tree.Update: ("`with`", "merge the new field with the rest, as in `(e : A) ,, ({l = v} : {l : B})`"),
}


def describe_construct(construct: tree.Node) -> tuple[str, str]:
    """Return what to call a construct, and the help, which may be empty."""
    match construct:
        case tree.Token():
            return f"the operator `{construct.text}`", f"{_BY_ANNOTATION}, and merge with `,,`"
        case tree.Binary() | tree.Prefix():
            return f"the operator `{construct.operator.text}`", ""
        case tree.Fold():
            return f"`{construct.keyword.text}`", ""
        case tree.BinaryType():
            return "a union type" if construct.operator == "|" else "a difference of types", ""
        case tree.TypeDefinition():
            return "an interface" if construct.interface else "a sort", "write `type Name A = …`"
    return _CONSTRUCTS.get(type(construct), ("this construct", ""))


def why_not_fi_plus(construct: tree.Node) -> str:
    """Say in one line that the calculus lacks a construct, and what to write."""
    what, help = describe_construct(construct)
    return f"{what} isn't Fi+" + (f": {help}" if help else "")
