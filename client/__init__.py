"""The live pipeline, the project folder and the outputs."""
