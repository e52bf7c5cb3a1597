"""Cameras, streams, the screen and the microphone."""
