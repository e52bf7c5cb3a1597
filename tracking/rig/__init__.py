"""A keyframe's people as jointed meshes, pinned to the people in a frame."""
