import random

from fip_lsp.text.lines import LineIndex


def test_an_edited_index_is_that_of_the_new_text():
    rng = random.Random(0)

    def some_text():
        return "".join(rng.choices("a\r\n\f", k=rng.randrange(9)))

    for _ in range(5_000):
        old = some_text()
        start, end = sorted(rng.choices(range(len(old) + 1), k=2))
        new = old[:start] + some_text()[:3] + old[end:]
        edited = LineIndex(old).edited(new, start, end)
        assert (edited.text, edited.starts) == (new, LineIndex(new).starts), (old, start, end)
