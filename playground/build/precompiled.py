"""Imports lsprotocol's types with methods that the build has compiled. It is shipped with the packages.

attrs writes and compiles the methods of some 700 classes, which would be half of that import's time.
"""

import importlib
import marshal
import pkgutil
import zlib

import attr._make

FILE = "methods.marshal"  # In lsprotocol's folder.


def import_types(codes: dict | None = None) -> None:
    """Import the types, with the code in `codes` or else in `FILE`. What is missing is compiled and added."""
    known = marshal.loads(pkgutil.get_data("lsprotocol", FILE)) if codes is None else codes

    def compile_once(source: str, filename: str, mode: str) -> object:
        key = filename, zlib.crc32(source.encode())
        if key not in known:
            known[key] = compile(source, filename, mode)
        return known[key]

    attr._make.compile = compile_once
    try:
        importlib.import_module("lsprotocol.types")
    finally:
        del attr._make.compile
