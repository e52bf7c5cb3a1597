"""Drafting what no keyframe shows: the network's auxiliary layers, and its answer."""
