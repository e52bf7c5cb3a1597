"""A simulated sitting through the real pipeline, and its measurements."""
