"""Finished films and prints, from a take or a video."""
