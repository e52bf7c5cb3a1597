"""The painter's own eyes, brows, nose and lips, posed by the face mesh."""
