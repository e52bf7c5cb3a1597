"""The project folder, and reading paintings out of it."""
