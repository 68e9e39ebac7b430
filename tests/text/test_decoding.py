"""Windows-1252 is told from the other encodings of Latin alphabets."""

import pytest

from fip_lsp.text.decoding import decode


def seems(text, encoding):
    return decode(f"x = 1; -- {text}".encode(encoding)).fault.seems


@pytest.mark.parametrize(
    "text",
    ["Þýðing er óþægileg", "þýða, óþarfi, óþekktur, óþýddur", "élève à Genève", "smørrebrød í Føroyum"],
)
def test_western_words_pass(text):
    assert seems(text, "cp1252") == "Windows-1252"


@pytest.mark.parametrize(("text", "encoding"), [("Výpočet", "cp1250"), ("çarpım", "cp1254")])
def test_letters_that_no_western_word_has_together_are_another_encoding(text, encoding):
    assert seems(text, encoding) == "another encoding"
