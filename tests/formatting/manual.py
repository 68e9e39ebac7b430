"""Formats the `fip` blocks of the manual. `make format` runs it, and `make lint` does with `--check`."""

import re
import sys

from tests.formatting.support import formatted
from tests.library.manual import PAGE as GENERATED
from tests.support import ROOT

_BLOCK = re.compile(r"^(```fip\b.*\n)((?s:.*?))(?=^```$)", re.MULTILINE)


def with_formatted_blocks(page):
    return _BLOCK.sub(lambda block: block[1] + formatted(block[2]), page)


def main(pages, check):
    status = 0
    for page in pages:
        old = page.read_text(encoding="utf-8")
        if (new := with_formatted_blocks(old)) == old:
            continue
        if check:
            print(f"Would format the code in {page.name}. Run `make format`.")
            status = 1
        else:
            page.write_text(new, encoding="utf-8")
    return status


if __name__ == "__main__":
    # The library's page is made from the library, which is formatted itself.
    written = [page for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")] if page != GENERATED]
    sys.exit(main(sorted(written), check="--check" in sys.argv))
