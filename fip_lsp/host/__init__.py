"""Internal. All that touches the machine: files, stacks, worker processes and memory."""
