"""Painting in the window."""
