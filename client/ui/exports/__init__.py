"""The sheets for a finished film and a print."""
