"""Compiles the playground's Python into zip files. It runs in Pyodide, since bytecode is for one version."""

import hashlib
import importlib.util
import marshal
import sys
import zipfile
from collections.abc import Iterable, Iterator
from fnmatch import fnmatch
from pathlib import Path

Files = Iterable[tuple[str, bytes]]

SCRIPTS = "playground/build"
PRODUCT_FOLDER = "/fip"  # Where the worker unpacks the product.
# Of the standard library and the packages. The playground's tests check that nothing needs them.
LEFT_OUT = """
    __hello__ __phello__ _markupbase _py_abc _pydatetime _pyio aifc antigravity bdb cProfile cgi cgitb chunk
    cmd colorsys compileall configparser crypt ctypes dbm doctest email filecmp fileinput ftplib getopt
    getpass graphlib html http imaplib imghdr mailbox mailcap mimetypes modulefinder multiprocessing netrc
    nntplib optparse pdb pickletools pipes plistlib poplib profile pstats pty py_compile pyclbr pydoc
    rlcompleter sched shelve site-packages smtplib sndhdr socketserver statistics sunau symtable tabnanny
    telnetlib this timeit tomllib trace tty unittest uu wave webbrowser wsgiref xdrlib xml xmlrpc zipapp
    zoneinfo encodings/cp[!4]* encodings/cp424 encodings/iso* encodings/mac_* encodings/euc_*
    encodings/shift_* encodings/big5* encodings/gb* encodings/koi8* importlib/metadata urllib/request
    urllib/robotparser pyodide/console cattr cattrs/preconf bin *.dist-info
""".split()  # noqa: SIM905
NOT_IN_A_BROWSER = ["cli", "_api", "__main__", "host/native", "server/main", "parsing/table_generator"]


def write_packages(standard_library: str, packages: str, target: str) -> None:
    """Write the standard library and the installed packages, without their docstrings."""
    with zipfile.ZipFile(standard_library) as archive:
        files = [(name, archive.read(name)) for name in archive.namelist() if name.endswith(".py")]
    files += _read(Path(packages), "**/*.py")
    files += _read(Path(SCRIPTS), "precompiled.py")
    compiled = [
        (name + "c", _compiled(source, name, optimize=2)) for name, source in _without(files, LEFT_OUT)
    ]
    _write(target, [*compiled, _generated_methods(packages)])


def _generated_methods(packages: str) -> tuple[str, bytes]:
    sys.path += [packages, SCRIPTS]
    precompiled, codes = importlib.import_module("precompiled"), {}
    precompiled.import_types(codes)
    assert codes, "attrs no longer compiles its methods where precompiled.py expects"
    return f"lsprotocol/{precompiled.FILE}", marshal.dumps(codes)


def write_product(root: str, cache: str, target: str) -> None:
    """Write `fip_lsp`. Only the modules that are not in the `cache` folder are compiled."""
    left_out = [f"fip_lsp/{name}" for name in NOT_IN_A_BROWSER]
    files = [*_read(Path(root), "fip_lsp/std/*"), *_read(Path(root), "fip_lsp/parsing/tables.json")]
    for name, source in _without(_read(Path(root), "fip_lsp/**/*.py"), left_out):
        key = hashlib.sha256(importlib.util.MAGIC_NUMBER + name.encode() + source).hexdigest()
        if not (cached := Path(cache, key)).exists():
            cached.write_bytes(_compiled(source, f"{PRODUCT_FOLDER}/{name}", optimize=0))
        files.append((name + "c", cached.read_bytes()))
    _write(target, files)


def _read(root: Path, pattern: str) -> Iterator[tuple[str, bytes]]:
    return ((path.relative_to(root).as_posix(), path.read_bytes()) for path in root.glob(pattern))


def _without(files: Files, modules: list[str]) -> Files:
    patterns = [module + ending for module in modules for ending in (".py", "/*")]
    return [file for file in files if not any(fnmatch(file[0], pattern) for pattern in patterns)]


def _compiled(source: bytes, path: str, optimize: int) -> bytes:
    """Return a `.pyc` file that has no time stamp, and is never checked against its source."""
    code = compile(source, path, "exec", dont_inherit=True, optimize=optimize)
    unchecked = (1).to_bytes(4, "little")
    return importlib.util.MAGIC_NUMBER + unchecked + importlib.util.source_hash(source) + marshal.dumps(code)


def _write(target: str, files: Files) -> None:
    """Write a zip file without compression. It shrinks more when it is compressed as a whole."""
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), content)
