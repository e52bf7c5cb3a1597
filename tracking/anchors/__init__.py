"""Where the things that were painted on to a keyframe hang: heads, bodies, hands and the wall."""
