"""Where paint comes from: paper, the screen and paint programs."""
