"""The painter's own eyes, brows, nose and lips, carried by the face mesh."""
