"""The Qt view of the studio."""
