"""How a scene moves from one picture to another."""
