"""A keyframe's people as jointed puppets, pinned to the people in a frame."""
