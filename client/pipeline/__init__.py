"""The stages between a camera and the live picture, and what passes between them."""
