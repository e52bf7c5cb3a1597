"""The server, patch sampling, losses and the training loop."""
