"""Footage in files and folders."""
