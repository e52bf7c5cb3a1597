"""Cutting a painting into layers, and drawing those where the tracker says."""
