"""Internal. Users' programs run in a process of their own, which can be stopped and replaced.

`client` is the parent's side. `process`, `interruption` and `memory` are the worker's.
"""
