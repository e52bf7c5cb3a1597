"""The functions of the Python API. The package `wetpaint` hands out their names."""
