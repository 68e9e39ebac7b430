"""Requests and messages as strings, which Pyodide passes to and from JavaScript without any proxy."""

import pickle


def encode(message: object) -> str:
    return pickle.dumps(message).decode("latin-1")


def decode(text: str) -> object:
    return pickle.loads(text.encode("latin-1"))
