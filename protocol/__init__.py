"""Typed messages between client and trainer, and their transport."""
