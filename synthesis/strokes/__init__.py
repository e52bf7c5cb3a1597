"""The live engine's kernels."""
