"""Cutting people out of their room."""
