"""Internal. The JavaScript engine: links the intermediate form ahead of time, and prints it as one module."""
