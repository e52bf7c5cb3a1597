"""Reading 3D models."""
