"""Mending a torn picture with pieces of a painting."""
