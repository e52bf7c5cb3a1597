"""Still pictures in files."""
