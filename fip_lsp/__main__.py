"""`python -m fip_lsp` is `fip`."""

import sys

from fip_lsp.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
