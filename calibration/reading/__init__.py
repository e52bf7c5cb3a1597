"""From registered photos of a sheet to its painting."""
