"""Switching between styles, and carrying them to other projects and people."""
