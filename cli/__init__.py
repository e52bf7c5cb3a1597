"""The command line: parse arguments, call, show progress. Heavy imports stay inside commands."""
