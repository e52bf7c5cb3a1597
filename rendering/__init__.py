"""Drawing a list of warps, meshes, pieces and sprites. It knows nothing of people."""
