"""Stencil sheets, and reading a painting off one."""
