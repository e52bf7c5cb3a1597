"""Pretrained models: which there are, where they lie, fetching them and running them."""
