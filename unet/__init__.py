"""The image-to-image network: its presets, weights and inference."""
