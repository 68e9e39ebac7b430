"""Runs one check of a program, and names the way in which it fails. Both fuzzers use this."""

import re
import traceback

from tests.fuzzing.clock import Stopped, capped

HANG_SECONDS = 10


class Violation(Exception):
    """The first argument names the kind of fault, and the others tell of this case."""


def failure_of(check):
    """The kind and the details of what goes wrong in `check`, or None."""
    try:
        capped(check, HANG_SECONDS)
    except Violation as error:
        return error.args[0], "\n".join(map(str, error.args[1:]))
    except Stopped:
        return "a hang", traceback.format_exc(-12)
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__, -1)[0]
        words = re.sub(r"`[^`]*`|'[^']*'|\d+", "…", str(error))[:60]
        return f"{type(error).__name__} in {frame.name}: {words}", traceback.format_exc(-5)
    return None
