"""Drawing meshes, and moving matches between their views."""
