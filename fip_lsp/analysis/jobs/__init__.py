"""Work that may never end, or take all memory, runs as a job in a worker that can be stopped and replaced.

`executor` is the caller's side. `service`, `evaluation` and `definitions` run in the worker.
"""
