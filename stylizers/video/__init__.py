"""Finished films by patch synthesis (Jamriška et al., 2019)."""
