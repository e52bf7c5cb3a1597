"""Where the layers of a rigged keyframe no longer explain the frame."""
