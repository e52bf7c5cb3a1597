"""Painted 3D models: StyleBlit on meshes, and StyleProp (Hauptfleisch et al., 2020)."""
