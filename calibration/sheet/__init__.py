"""The printed stencil: its layout, its picture and its PDF."""
