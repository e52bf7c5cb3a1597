"""A painting made ready to be cut into pieces."""
