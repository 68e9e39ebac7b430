"""What the optimiser may assume of each operator. Any other may fail, take long, or have an effect."""

CHEAP = frozenset(
    (
        *("tuple", "concatenate", "select", "array", "lookup"),
        *("closure", "thunk", "delay", "fix", "speculate"),
        *("origin", "parts", "thunk_origin", "thunk_parts", "root", "identical", "any"),
        *("add_ints", "subtract_ints", "negate_int", "scale_int", "divide_by_positive", "modulo_positive"),
        *("add_doubles", "subtract_doubles", "multiply_doubles", "divide_doubles", "modulo_doubles"),
        *("negate_double", "square_root", "not", "length", "element"),
        *("equal", "unequal", "less", "less_or_equal", "greater", "greater_or_equal"),
    )
)
"""These can't fail, and take about as long as making a thunk."""

QUICK = frozenset(
    (
        *("append_strings", "append_arrays", "check_index"),
        *("primSin", "primCos", "primAtan2", "primExp", "primLog", "primPow", "primFloor"),
        *("primToDouble", "primOrd", "primChr"),
    )
)
"""These are about as quick, but some can fail."""

QUICK_ON_SMALL_INTS = frozenset(("multiply_ints", "divide_ints", "modulo_ints"))
"""So are these, unless their first two operands are long."""

MAY_GIVE_THUNK = frozenset(("select", "element", "thunk"))
"""The result of any other `Builder.emit` is a value."""
