"""Cutting a painting into layers."""
