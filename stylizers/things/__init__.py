"""What the painter added, such as a hat: found, taken off its painting, and drawn whole."""
