"""A simulated scene, artist and desk for the demo, the tests and the benchmarks."""
