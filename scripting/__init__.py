"""The Python API. The package `wetpaint` hands out these names."""
