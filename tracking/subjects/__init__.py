"""Rooms, pets and objects: elastic layers, and recognising them again."""
