"""The live engine: the painting bends with its subject, and is mended where it tears."""
