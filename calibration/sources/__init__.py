"""Where sheets are seen: on a desk, held up, in a photo or on a screen."""
