"""Finding and following people: their faces, gaze, outlines, limbs and hands."""
