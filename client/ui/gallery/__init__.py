"""What an installation shows."""
