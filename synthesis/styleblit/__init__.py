"""StyleBlit, for a few points of a field or for every pixel of a picture."""
