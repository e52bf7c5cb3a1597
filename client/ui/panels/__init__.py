"""The parts of the studio's window."""
