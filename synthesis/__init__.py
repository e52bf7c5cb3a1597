"""Array kernels. No input or output."""
