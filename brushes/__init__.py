"""Brushes that paint on a picture, for the window, the tablet and the simulated artist."""
