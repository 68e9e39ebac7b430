"""Reads the characters that typesetting puts in place of the language's own, such as `−` for `-`."""

import re

PRIMES = ("’", "′")

# What may follow a stray character and be part of the same mistake.
NOISE = re.compile(r"""[^\w\s -}“”‘’→∀⊤⊥√]*""")

_DASHES = "‐‑‒–—―−﹣－"
_MEANINGS = {
    **dict.fromkeys(_DASHES, "-"),
    **dict(zip("⇒≤≥≠∗×∧∨", ("=>", "<=", ">=", "!=", "*", "*", "&&", "||"), strict=True)),
    **dict(zip("；\u037e，：＝", ";;,:=", strict=True)),
}


def meaning(pair: str, separated: bool) -> tuple[str, int]:
    """Return the symbol that `pair` starts with a look-alike of, if any, and the look-alike's length.

    `separated` says that no operand comes before.
    """
    meant, following = _MEANINGS.get(pair[0], ""), pair[1:]
    if meant != "-" or not following:
        return meant, 1
    if following in "-" + _DASHES:
        return "--", 2
    if separated and pair[0] in "–—" and following in " >":  # TeX sets `--` as one dash.
        return "--", 1
    return ("->", 2) if following == ">" else ("-", 1)
