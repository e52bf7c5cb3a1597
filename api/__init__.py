"""Paint on paper and watch live video turn into your painting."""
