"""What the painter added, such as a hat: found, and taken off its painting."""
