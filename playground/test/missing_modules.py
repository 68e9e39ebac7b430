"""Finds the imports that would fail in the playground's Python. It runs in Pyodide, on the built archives."""

import asyncio
import dis
import importlib
import importlib.util
import json
import sys
import zipfile
from pathlib import Path
from types import CodeType


def imported_by(code, package):
    """Yield the absolute name in each `import` statement, however deeply it is nested."""
    operands = []
    for instruction in dis.get_instructions(code):
        if instruction.opname == "IMPORT_NAME":
            yield importlib.util.resolve_name("." * operands[-2] + instruction.argval, package)
        if instruction.opname != "EXTENDED_ARG":
            operands.append(instruction.argval)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from imported_by(constant, package)


def is_there(name):
    try:
        return name in sys.modules or importlib.util.find_spec(name) is not None
    except ImportError:
        return False


def missing_modules(standard_library):
    """Import the whole product. Return what the build left out, of all that any loaded module may import."""
    asyncio._set_running_loop(None)
    with zipfile.ZipFile(standard_library) as archive:
        existing = {name.removesuffix(".py").removesuffix("/__init__") for name in archive.namelist()}
    for path in Path("/fip").glob("**/*.pyc"):
        importlib.import_module(".".join(path.with_suffix("").parts[2:]).removesuffix(".__init__"))
    missing = set()
    for name, module in [*sys.modules.items()]:
        spec = getattr(module, "__spec__", None)
        if spec and spec.name == name and (spec.origin or "").endswith(".pyc"):
            for wanted in imported_by(spec.loader.get_code(name), spec.parent):
                could_be_there = wanted.replace(".", "/") in existing or name.startswith("fip_lsp")
                if could_be_there and not is_there(wanted):
                    missing.add(f"{name} imports {wanted}")
    return json.dumps(sorted(missing))
