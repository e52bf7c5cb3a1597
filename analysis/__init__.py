"""What frames need to know of a painting. It is worked out behind the live picture."""
