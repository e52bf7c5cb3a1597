"""Repainting a picture with turned pieces of a painting."""
