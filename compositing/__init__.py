"""From poses and a painting's textures to a draw list."""
