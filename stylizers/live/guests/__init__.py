"""Painting someone as themselves, in a style that was painted of someone else, or elsewhere."""
