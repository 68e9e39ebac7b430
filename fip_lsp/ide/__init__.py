"""Internal. Editor features, in plain offsets and dataclasses."""
