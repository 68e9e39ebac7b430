"""The table of every construct's typing rules.

A construct without a checking rule is checked by Typ-sub, from the type that it synthesizes.
"""

from fip_lsp.checking.context import Rules
from fip_lsp.checking.rules import (
    application,
    basic,
    branches_and_bindings,
    documents,
    functions,
    merges,
    operators,
    records,
    recursive_types,
    removal,
    traits,
)
from fip_lsp.parsing import tree

RULES: dict[type[tree.Expr], Rules] = {
    tree.Literal: Rules(basic.infer_literal),
    tree.Undefined: Rules(basic.infer_undefined),
    tree.Missing: Rules(basic.infer_missing),
    tree.Hole: Rules(basic.infer_hole),
    tree.Variable: Rules(basic.infer_variable),
    tree.Paren: Rules(basic.infer_parentheses, basic.check_parentheses),
    tree.Annotation: Rules(basic.infer_annotation),
    tree.Fix: Rules(basic.infer_fixpoint),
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
    tree.Fold: Rules(recursive_types.infer_fold),
    tree.If: Rules(branches_and_bindings.infer_if, branches_and_bindings.check_if),
    tree.Switch: Rules(branches_and_bindings.infer_switch, branches_and_bindings.check_switch),
    tree.Let: Rules(branches_and_bindings.infer_binding, branches_and_bindings.check_binding),
    tree.Open: Rules(branches_and_bindings.infer_binding, branches_and_bindings.check_binding),
    tree.Array: Rules(branches_and_bindings.infer_array, branches_and_bindings.check_array),
    tree.Prefix: Rules(operators.infer_prefix),
    tree.Binary: Rules(operators.infer_binary),
    tree.Document: Rules(documents.infer_document),
}
