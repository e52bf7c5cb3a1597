"""The jobs that join the studio's parts: the frame loop, freezing, and choosing cameras."""
