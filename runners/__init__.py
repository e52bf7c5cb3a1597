"""Running an engine over footage."""
