"""The live engine: the network decides what goes where, and copied chunks supply the marks."""
