"""The client's link to a trainer."""
