"""Guided patch synthesis, for films, prints and bakes."""
