"""Where each part of a frame lies in the keyframes. Three engines paint through this."""
