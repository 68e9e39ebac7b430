"""Reads the characters that typesetting puts in place of the language's own, such as `−` for `-`."""

import re

PRIMES = ("’", "′")

# What may follow a stray character and be part of the same mistake.
STRAY_RUN = re.compile(r"""[^\w\s -}“”‘’→∀⊤⊥√]*""")

# What a terminal takes for a colour, a cursor's move or a link (ECMA-48: CSI, OSC, and a character set).
TERMINAL_CODE = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\r\n]*(?:\x07|\x1b\\)|\(B)")

_DASHES = "‐‑‒–—―−﹣－"
_INTENDED = {
    **dict.fromkeys(_DASHES, "-"),
    **dict(zip("⇒≤≥≠∗×∧∨", ("=>", "<=", ">=", "!=", "*", "*", "&&", "||"), strict=True)),
    **dict(zip("∶⟶⟹＆", (":", "->", "=>", "&"), strict=True)),
    **dict(zip("；\u037e，：＝", ";;,:=", strict=True)),
}


def intended_symbol(pair: str, after_separator: bool) -> tuple[str, int]:
    """Read the look-alike at the start of two characters, and return the symbol meant and its own length.

    The symbol is empty if there is no look-alike. `after_separator` says that `;` or nothing comes before.
    """
    meant, following = _INTENDED.get(pair[0], ""), pair[1:]
    if meant != "-" or not following:
        return meant, 1
    if following in "-" + _DASHES:
        return "--", 2
    if after_separator and pair[0] in "–—" and following in " >":  # TeX sets `--` as one dash.
        return "--", 1
    return ("->", 2) if following == ">" else ("-", 1)
