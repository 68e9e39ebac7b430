"""The table of every construct's typing rules.

A construct without a checking rule is checked by Typ-sub, from the type that it synthesizes.
"""

from fip_lsp.checking.context import Rules
from fip_lsp.checking.rules import (
    application,
    atoms,
    control,
    documents,
    folding,
    functions,
    merges,
    operators,
    records,
    removal,
    traits,
)
from fip_lsp.parsing import tree

RULES: dict[type[tree.Expr], Rules] = {
    tree.Literal: Rules(atoms.infer_literal),
    tree.Undefined: Rules(atoms.infer_undefined),
    tree.Missing: Rules(atoms.infer_missing),
    tree.Hole: Rules(atoms.infer_hole),
    tree.Variable: Rules(atoms.infer_variable),
    tree.Paren: Rules(atoms.infer_parentheses, atoms.check_parentheses),
    tree.Annotation: Rules(atoms.infer_annotation),
    tree.Fix: Rules(atoms.infer_fixpoint),
    tree.Lambda: Rules(functions.infer_lambda, functions.check_lambda),
    tree.Apply: Rules(application.infer_application),
    tree.Constructor: Rules(application.infer_constructor),
    tree.New: Rules(application.infer_new),
    tree.Record: Rules(records.infer_record, records.check_record),
    tree.Project: Rules(records.infer_projection),
    tree.Update: Rules(records.infer_update),
    tree.Merge: Rules(merges.infer_merge),
    tree.Remove: Rules(removal.infer_removal),
    tree.Exclude: Rules(removal.infer_exclusion),
    tree.Rename: Rules(removal.infer_rename),
    tree.Trait: Rules(traits.infer_trait),
    tree.Fold: Rules(folding.infer_fold),
    tree.If: Rules(control.infer_if, control.check_if),
    tree.Switch: Rules(control.infer_switch, control.check_switch),
    tree.Let: Rules(control.infer_binding, control.check_binding),
    tree.Open: Rules(control.infer_binding, control.check_binding),
    tree.Array: Rules(control.infer_array, control.check_array),
    tree.Prefix: Rules(operators.infer_prefix),
    tree.Binary: Rules(operators.infer_binary),
    tree.Document: Rules(documents.infer_document),
}
