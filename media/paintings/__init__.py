"""Paintings and masks, laid on their frames."""
